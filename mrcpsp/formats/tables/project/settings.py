"""The fields of the project itself, from the Settings sheet and the hidden sheet of scenarios."""

from mrcpsp.formats.project_file import parse_json
from mrcpsp.formats.tables.cells.currency import currency_of
from mrcpsp.formats.tables.cells.fields import Fields, without_empty
from mrcpsp.formats.tables.cells.values import Values
from mrcpsp.formats.tables.sheets.book import SCENARIO_SHEET, Book
from mrcpsp.formats.tables.time.timing import Timing
from mrcpsp.formats.tables.words.headings import key_of
from mrcpsp.formats.tables.words.vocabularies import KIND_SETTING, SPREAD_SETTINGS
from mrcpsp.model import Project, ProjectError
from mrcpsp.model.project import FORMATS
from mrcpsp.model.rescaling import with_periods_per_day


def settings_of(timing: Timing, values: Values) -> Fields:
    """The project's own fields. A plain task list has none but the currency that its costs show."""
    cells, currency = values.book.settings, currency_of(values)
    if not cells:
        return {"format": FORMATS[0], "currency": currency}
    settings: Fields = {key: str(cells[key].text) for key in ("name", "description", "currency") if key in cells}
    version = values.number(cells["mrcpspformat"])
    settings["format"] = None if version is None else int(version)
    if "overhead" in cells:
        settings["overhead"] = values.money(cells["overhead"], "overhead")
    if "deadline" in cells:
        settings["deadline"] = values.time(cells["deadline"], timing.is_dated)
    spread = {key: values.number(cells[key_of(name)]) for key, name in SPREAD_SETTINGS.items() if key_of(name) in cells}
    settings["uncertainty"] = {key: number for key, number in spread.items() if number is not None}
    if (kind := cells.get(key_of(KIND_SETTING))) and kind.text:
        settings["uncertainty"]["kind"] = str(kind.text)
    return without_empty(settings | _scenarios(values.book, timing))


def _scenarios(book: Book, timing: Timing) -> Fields:
    grid = book.grid(SCENARIO_SHEET)
    if grid is None:
        return {}
    try:
        data = parse_json("".join(row.cell(0) for row in grid.rows[1:]))
        plans = {"scenarios": data["scenarios"], "chosen": data.get("chosen"), "baseline": data.get("baseline")}
        plans |= {key: data[key] for key in ("orders", "turned_down") if key in data}
        per_day = data.get("periods_per_day", 1)
        if timing.calendar is None or per_day == timing.calendar.periods_per_day:
            return plans
        # An edit has changed the length of a period since they were solved.
        old = Project(calendar={"start": timing.calendar.start, "periods_per_day": per_day}, activities=(), **plans)
        rescaled = with_periods_per_day(old, timing.calendar.periods_per_day)
        return {key: getattr(rescaled, key) for key in plans}
    except (ProjectError, KeyError, TypeError):
        advice = "delete this hidden sheet to import the project without its scenarios, baseline and orders"
        raise ProjectError.at(f'sheet "{SCENARIO_SHEET}"', f"was changed and cannot be read; {advice}") from None
