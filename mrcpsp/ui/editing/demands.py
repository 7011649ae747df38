"""What a mode uses, written in one cell with the resources' names: `Crane: 1, Concrete: 40.5`."""

from collections import Counter
from collections.abc import Mapping
from decimal import Decimal

from mrcpsp import notation
from mrcpsp.model import Project
from mrcpsp.model.faults import quoted, suggestion

USES_HELP = "Rentals and materials by name or id, as in: Crane, Crew: 4, Concrete: 40.5"


class DemandText:
    def __init__(self, project: Project) -> None:
        resources = (*project.renewables, *project.nonrenewables)
        spellings = Counter(word for row in resources for word in {row.id.casefold(), row.label.casefold()})
        # A name that could mean two resources is never used.
        self.labels = {row.id: row.label if spellings[row.label.casefold()] == 1 else row.id for row in resources}
        self._ids = {word: key for key, label in self.labels.items() for word in (key, label)}
        self._folded = {word.casefold(): key for word, key in self._ids.items() if spellings[word.casefold()] == 1}

    def format(self, demands: Mapping[str, Decimal]) -> str:
        return notation.format_demands({self.labels[key]: amount for key, amount in demands.items()})

    def parse(self, text: str) -> dict[str, Decimal]:
        demands: dict[str, Decimal] = {}
        for word, amount in notation.parse_demands(text, self._ids).items():
            key = self._ids.get(word) or self._folded.get(word.casefold())
            if key is None:
                hint = suggestion(word, self.labels.values()) or "; add it under Rentals or Materials"
                raise notation.NotationError(f"there is no rental or material {quoted(word)}{hint}")
            if key in demands:
                raise notation.NotationError(f"{quoted(word)} is named twice")
            demands[key] = amount
        return demands
