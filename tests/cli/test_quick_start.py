"""A command loads only what it uses. Each case needs a process of its own, where nothing is loaded yet."""

import subprocess
import sys
from pathlib import Path

import pytest

import mrcpsp
from mrcpsp import formats

ROOT = Path(__file__).parents[2]
RUN_AND_LIST = """
import sys
from mrcpsp.cli import main
try:
    main()
except SystemExit as end:
    assert not end.code
    print(*sys.modules)
"""


def printed_by(script, *arguments):
    command = [sys.executable, "-c", script, *arguments]
    return subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, text=True, check=True).stdout


def loaded_by(*arguments):
    return set(printed_by(RUN_AND_LIST, *arguments).splitlines()[-1].split())


def test_help_loads_no_model_and_no_solver():
    loaded = loaded_by("--help")
    assert "click" in loaded
    assert not loaded & {"numpy", "pydantic", "ortools", "mrcpsp.model"}


def test_a_solve_loads_no_library_or_format_that_it_does_not_use():
    loaded = loaded_by("solve", "sample_projects/footbridge.json", "--time-limit", "0")
    assert "ortools.sat.python.cp_model" in loaded
    assert not loaded & {"pandas", "pyarrow", "networkx", "plotly", "openpyxl", "holidays", "jinja2", "streamlit"}
    assert not loaded & {"charset_normalizer", "ortools.linear_solver.pywraplp"}
    assert not loaded & {f"mrcpsp.formats.{name}" for name in ("tables", "msproject", "primavera", "planning")}
    assert not loaded & {f"mrcpsp.analysis.{name}" for name in ("risk", "advice.booking", "explain.conflicts")}


def test_advice_loads_nothing_for_printing_unless_it_prints():
    loaded = loaded_by("advise", "sample_projects/footbridge.json", "--time-limit", "0")
    assert "mrcpsp.analysis.advice.advising" in loaded
    assert not loaded & {"pandas", "plotly", "openpyxl", "jinja2", "streamlit", "mrcpsp.formats.tables"}


def test_or_tools_still_gets_the_real_pandas_when_it_asks():
    script = """
import sys
from mrcpsp.cli.starting import load_cp_sat_without_pandas
load_cp_sat_without_pandas()
print("pandas" in sys.modules)
import pandas
from ortools.sat.python import cp_model
print(isinstance(cp_model.CpModel().new_bool_var_series("x", pandas.Index([1, 2])), pandas.Series))
"""
    assert printed_by(script).split() == ["False", "True"]


@pytest.mark.parametrize("package", [mrcpsp, formats])
def test_every_name_that_a_package_offers_can_be_had(package):
    assert None not in [getattr(package, name) for name in package.__all__]
    assert not hasattr(package, "no_such_name")
