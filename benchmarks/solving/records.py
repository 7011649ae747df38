"""The results so far, one JSON line each, so that a run can be interrupted and resumed."""

import json
from dataclasses import asdict, dataclass
from decimal import Decimal
from pathlib import Path


@dataclass(frozen=True)
class Outcome:
    status: str
    cost: float | None
    bound: float | None
    seconds: float

    @classmethod
    def of(cls, status: str, cost: Decimal | None, bound: Decimal | None, seconds: float = 0) -> "Outcome":
        return cls(status, None if cost is None else float(cost), None if bound is None else float(bound), seconds)

    @property
    def proven(self) -> bool:
        return self.status in ("optimal", "infeasible")


@dataclass(frozen=True)
class Contender:
    solver: str
    seconds: float

    @classmethod
    def parse(cls, text: str) -> "Contender":
        solver, _, seconds = text.partition(":")
        return cls(solver, float(seconds or 10))

    def __str__(self) -> str:
        return f"{self.solver}:{self.seconds:g}"


class Records:
    """Outcomes by the project's fingerprint, so that other rental terms under the same name are kept apart."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.outcomes: dict[str, dict[str, Outcome]] = {}
        for line in path.read_text().splitlines() if path.exists() else ():
            if line.endswith("}}"):  # a killed run can leave half a line
                row = json.loads(line)
                self.of(row["project"])[row["contender"]] = Outcome(**row["outcome"])

    def of(self, fingerprint: str) -> dict[str, Outcome]:
        return self.outcomes.setdefault(fingerprint, {})

    def add(self, fingerprint: str, name: str, contender: Contender, outcome: Outcome) -> None:
        self.of(fingerprint)[str(contender)] = outcome
        row = {"name": name, "project": fingerprint, "contender": str(contender), "outcome": asdict(outcome)}
        self.path.parent.mkdir(parents=True, exist_ok=True)
        with self.path.open("a") as file:
            file.write("\n" + json.dumps(row))
