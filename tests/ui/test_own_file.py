from datetime import date

import pytest

from mrcpsp.ui.files.own_file import download_name


@pytest.mark.parametrize(
    ("master", "name"),
    [
        ("Shed.XER", "Shed - plan 2027-03-08.xer"),
        ("Shed - plan 2027-03-01.xml", "Shed - plan 2027-03-08.xml"),
        ("Shed - plan 2027-03-08.XER", "Shed - plan 2027-03-08 (2).xer"),
        ("x" * 200 + ".xer", "x" * 50 + " - plan 2027-03-08.xer"),
    ],
)
def test_the_download_is_never_named_as_the_file_that_it_was_made_from(master, name):
    assert download_name(master, date(2027, 3, 8)) == name
