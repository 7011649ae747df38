"""The usual names of columns, and what each one means."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import lru_cache

from mrcpsp.notation.durations import UNITS
from mrcpsp.notation.numbers import CURRENCY

HEADER_SEARCH_ROWS = 50
_LONGEST_HEADING = 120
_BRACKETS = re.compile(r"[(\[][^()\[\]]*[)\]]")
# Words that leave a heading's meaning as it is. Each one makes it a slightly worse match.
_QUALIFIERS = frozenset((
    "task", "activity", "planned", "plan", "original", "orig", "scheduled", "estimated", "est", "expected", "target",
    "total", "direct", "budgeted", "early", "at", "completion", "immediate", "in", "of", "per", "the",
))  # fmt: skip
_WEAK_QUALIFIERS = frozenset(("baseline", "bl", "remaining", "calendar", "elapsed"))
_PER_UNIT = re.compile(r"(?:/|\bper |\bpro ) ?(?!task|activity)\w[\w.,]*", re.IGNORECASE)
_SCALES = {  # ¤ stands for any currency
    1_000: re.compile(
        r"¤ ?k\b|\b(?:k|t|tsd\.?) ?¤|\(k\)|(?:[¤('’]|\b1[.,]?)000s?\b(?![.,]0)|\bthousand", re.IGNORECASE
    ),
    1_000_000: re.compile(r"¤ ?mn?\b|\b(?:m|mio\.?) ?¤|\bmillion", re.IGNORECASE),
}
_AMOUNT_COLUMN = re.compile(r"(crew|equipment|plant|labou?r|resource|trade|rental|material)s? ?: ?(.+)", re.IGNORECASE)


def words_of(heading: str) -> list[str]:
    """Lower-case words without accents, from `TaskName`, `task_name` and `Task name` alike."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[^\W\d])(?=\d)", " ", heading[:_LONGEST_HEADING].replace("(s)", "s"))
    spaced = re.sub("(?<=[Nn])°", "o", spaced)  # N°
    plain = "".join(letter for letter in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(letter))
    return re.findall(r"[^\W_]+|[#%]", plain.casefold())


def key_of(heading: str) -> str:
    return "".join(words_of(heading))


def unit_in(heading: str) -> str | None:
    """The unit of time that a heading such as `Duration (h)` names."""
    return next((UNITS[word] for word in words_of(heading) if word in UNITS and word not in _QUALIFIERS), None)


def is_rate(heading: str) -> bool:
    return _PER_UNIT.search(heading) is not None


def scale_in(heading: str) -> int:
    """What the amounts under a heading such as `Cost (£k)` are multiples of."""
    without_rate = _PER_UNIT.sub("", heading[:_LONGEST_HEADING])  # in "per m €", the m is a metre
    sign_marked = CURRENCY.sub("¤", without_rate.replace("$", "¤"))
    return next((scale for scale, spelling in _SCALES.items() if spelling.search(sign_marked)), 1)


def amount_column(heading: str) -> tuple[str, str] | None:
    """The meaning and the resource of a heading such as `Equipment: Crane`."""
    found = _AMOUNT_COLUMN.fullmatch(heading)
    if not found:
        return None
    return "material" if found[1].casefold() == "material" else "resource", found[2].strip()


class Vocabulary:
    """For each meaning, its spellings without spaces, the best first."""

    def __init__(self, spellings: Mapping[str, str], timed: Iterable[str] = ()) -> None:
        self._timed = set(timed)
        self._known = {
            spelling: (meaning, rank)
            for meaning, text in spellings.items()
            for rank, spelling in enumerate(text.split())
        }
        self.match = lru_cache(maxsize=4096)(self._match)

    def _match(self, heading: str) -> tuple[str, int] | None:
        """The meaning, and a rank that is lower for a surer match."""
        heading = heading[:_LONGEST_HEADING].replace("(s)", "s")
        all_words = words_of(heading)
        if exact := self._known.get("".join(all_words)):
            return exact
        words = words_of(CURRENCY.sub(" ", _BRACKETS.sub(" ", heading)))
        core = [word for word in words if word not in _QUALIFIERS | _WEAK_QUALIFIERS]
        untimed = [word for word in core if word not in UNITS and word not in ("work", "working")]
        penalty = 1 + len(all_words) - len(core) + 100 * len(_WEAK_QUALIFIERS.intersection(all_words))
        for shortened in (words, core, untimed):
            found = self._known.get("".join(shortened))
            if found and (shortened is not untimed or found[0] in self._timed) and "%" not in all_words:
                return found[0], found[1] + penalty
        numbered = self._known.get("".join(core[:-1])) if core and core[-1].isdigit() else None
        return numbered if numbered and numbered[0] in ("predecessors", "successors", "resources") else None

    def score(self, cells: Iterable[str]) -> int:
        """How many different things a row would name as a header."""
        return len({found[0] for found in map(self.match, cells) if found})


_ID = "id code # no nr num number ref key uid uniqueid identifier kennung codigo"
_NAME = "name title description desc bezeichnung nombre nom nome naam nazwa"
_LAG = "lag lagtime leadlag laglead offset"
_LINK_TYPE = "linktype relationshiptype dependencytype relationtype predecessortype relationship relation"

TASKS = Vocabulary(
    {
        "id": f"activityid taskid {_ID} taskcode activitycode sno srno slno item itemno row pos position",
        "name": "activityname taskname name task activity tasks activities title description desc workitem "
        "vorgangsname vorgang aufgabe tatigkeit bezeichnung nombredetarea nombre tarea actividad nomdelatache "
        "nom tache nomedatarefa nome tarefa attivita taaknaam taak naam nazwa",
        "duration": "duration dur durations workingdays workdays days numberofdays noofdays dauer duracion duree "
        "duracao durata duur weeks hours",
        "predecessors": "predecessordetails predecessors predecessor predecessorids predecessorid preds pred dependson "
        "dependencies dependency depends dependenton precededby precedingactivities precedence prerequisites "
        "blockedby after follows vorganger predecesoras predecesores predecesseurs predecessoras predecessori",
        "successors": "successordetails successors successor successorids succs succ nachfolger sucesoras successeurs",
        "link_type": _LINK_TYPE,
        "lag": _LAG,
        "start": "start startdate begin begindate datestart starts startson from starttime anfang beginn comienzo "
        "inicio fechadeinicio fechainicio debut datededebut inizio",
        "finish": "finish finishdate end enddate dateend ends endson to endtime finishtime ende fin fechadefin "
        "fechafin datedefin termino fine einde",
        "group": "group phase wbsname section stage workpackage category area gruppe fase grupo groupe",
        "outline": "wbs wbscode wbsid wbsoutline outlinenumber outline wbsno wbsnumber wbs# psp pspcode edt",
        "level": "outlinelevel level wbslevel indent gliederungsebene niveldeesquema",
        "parent": "parent parentid",
        "summary": "summary issummary",
        "duration_unit": "durationunit durationunits timeunit unit units",
        "milestone": "milestone ismilestone meilenstein hito jalon",
        "mode": "mode modename modus",
        "cost": "cost costs fixedcost budget kosten costo coste cout custo",
        "resources": "resources resourcenames resourcesused resource resourcename resourceids demands assignedto "
        "assignee crew crews equipment plant ressourcen ressourcennamen recursos nombresdelosrecursos ressources "
        "nomsressources",
        "materials": "materials materialsused",
        "not_before": "notbefore startnoearlierthan",
        "deadline": "deadline finishnolaterthan stichtag",
        "pinned_mode": "pinnedmode",
        "pinned_start": "pinnedstart muststarton",
        "project_start": "projectstart",
        "workdays": "workingweek",
        "holidays": "holidays",
    },
    timed=("duration", "lag", "start", "finish"),
)
RENTALS = Vocabulary(
    {
        "id": f"resourceid {_ID}",
        "name": f"resourcename {_NAME} resource rental",
        "capacity": "capacity maxunits limit available availability units quantity qty",
        "release": "release releasedate released availablefrom from",
        "due": "due duedate dueback until",
        "penalty": "penalty latepenalty",
        "rent": "rent",
        "charged": "charged chargedby",
        "type": "type resourcetype",
    },
    timed=("penalty", "rent"),
)
MATERIALS = Vocabulary(
    {
        "id": f"materialid {_ID}",
        "name": f"materialname {_NAME} material",
        "unit": "unit units uom",
        "unit_cost": "unitcost unitprice costunit priceunit price rate",
        "budget": "budget limit",
    }
)
LINKS = Vocabulary(
    {
        "predecessor": "predecessor predecessorid pred from",
        "successor": "successor successorid succ to activity activityid task taskid",
        "link_type": f"{_LINK_TYPE} type",
        "lag": _LAG,
    },
    timed=("lag",),
)

# What the planner can say that a task list's column holds.
MEANINGS = {
    "id": "Id",
    "name": "Name",
    "duration": "Duration",
    "duration_unit": "Unit of the duration",
    "predecessors": "Predecessors",
    "successors": "Successors",
    "link_type": "Link type",
    "lag": "Lag",
    "start": "Start",
    "finish": "Finish",
    "resources": "List of resources",
    "resource": "Units of one resource",
    "materials": "List of materials",
    "material": "Amount of one material",
    "cost": "Cost",
    "mode": "Mode",
    "group": "Group",
    "outline": "Outline code",
    "level": "Outline level",
    "parent": "Parent's id",
    "summary": "Summary (yes or no)",
    "milestone": "Milestone (yes or no)",
    "not_before": "Not before",
    "deadline": "Deadline",
    "pinned_mode": "Pinned mode",
    "pinned_start": "Pinned start",
    "project_start": "Project start",
    "workdays": "Working week",
    "holidays": "Holidays",
    "ignore": "Leave out",
}
REPEATABLE = frozenset(("predecessors", "successors", "resources", "resource", "materials", "material", "ignore"))
