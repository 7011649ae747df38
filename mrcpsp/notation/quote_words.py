"""How a quote falls into items, and the words by which hire firms name what an item is for."""

import re

from mrcpsp.notation.numbers import tidy

_ITEMS = re.compile(
    r"[;\n|•]|\+(?![\d.]+(?:h|min)\b)|(?i: plus | or | zzgl\.? )|(?:(?<=/day)|(?<=/week)) (?=[£$€]?\d)"
    r"|,(?=\s*[^\d\s-])|(?<=[^\W\d_]),|,\s(?!\d{4}\s*(?:$|[,;]|\+[\d.]+[hm]))"
    r"|(?:(?<=[\d%€])|(?<=day)|(?<=week)) and |(?<=\d) / (?=[\w -]{1,12}:? [£$€]\d)"
    r"| (?=(?i:with|in[ck]l\.?|including|includes) )"
    r"|(?i:(?<!min)(?<!in[ck]l)(?<!\bcal)(?<!\bmind)(?<!\bmob)(?<!\d\d))\. (?=[A-Z])|(?<=\d{3})\. (?=[A-Z])"
    r"|(?:(?<=day)|(?<=days)|(?<=week)|(?<=weeks)|(?<=way)|(?<=%))\. "
)
_AND = r" ?(?:and|und|et|en|y|&|/) ?"
_LABELS = {
    "delivery": r"deliver(?:y|ed)|collection|pick[ -]?up|transport(?:ation|e|kosten)?|haulage|carriage"
    r"|freight(?:[ -](?:in|out))?|(?:de-?)?mob(?:ili[sz]ation)?|(?:an)?lieferung|abholung|(?:an- und )?abtransport"
    r"|antransport|livraison|reprise|aan- en afvoer",
    "erection": r"erect(?:ion|ing)?|dismantl(?:e|ing)|(?:dis)?assembly|install(?:ation)?|strik(?:e|ing)"
    r"|(?:de-?)?rig(?:ging)?|set[ -]?up|tear[ -]?down|(?:d[eé]s?)?monta[gj]e|(?:auf- und )?abbau|aufbau",
    "operator": r"(?:crane )?(?:operator|driver)|operated|bediener|(?:kran)?f(?:ah|üh)rer|grutier|chauffeur|opérateur"
    r"|machinist|operador",
    "waiver": r"(?:(?:loss|theft)(?: and| &)? |accidental )?damage waiver|waiver|[lc]dw|rpp|hire ?guard"
    r"|rental protection(?: plan)?|insurance|(?:maschinenbruch)?versicherung|haftungsbe(?:grenzung|schränkung)"
    r"|assurance(?: bris de machine)?|bris de machine|seguro|verzekering",
    "notice": r"(?:off[ -]?hire |call[ -]?off )?notice(?: period| required| to off[ -]?hire)?|lead[ -]?time"
    r"|vorlauf(?:zeit)?|préavis|preaviso",
    "minimum": r"min(?:imum|d?\.)?(?: hire| rental)?(?: period| term)?|mindestmiet(?:e|dauer|zeit)",
}
_LABELLED = {
    field: re.compile(
        rf"(?:with )?(?:(.+?) )??(?:for |to )?((?:{words})(?:{_AND}(?:{words}))?)(?!\w)"
        r"(?: (?:charges?|fees?|costs?|rate))?(?: ?[:=@]| at| of| -(?= ))? ?(.*)",
        re.IGNORECASE,
    )
    for field, words in _LABELS.items()
}
_INCLUDED = re.compile(r"in[ck]l\.?|includ(?:ed|es|ing)|inclusive|free(?: of charge)?|with", re.IGNORECASE)
_ANY_EXTRA = "|".join(_LABELS[field] for field in ("delivery", "erection", "operator", "waiver"))
_EXTRAS = rf"(?:{_ANY_EXTRA})(?:{_AND}(?:{_ANY_EXTRA}))*"
_IN_THE_RATE = re.compile(
    rf"(?:{_INCLUDED.pattern}) {_EXTRAS}|{_EXTRAS}:? (?:{_INCLUDED.pattern})|operated", re.IGNORECASE
)
_SUPPLIER = re.compile(
    r"(?:^|(?<=[,;|(\n])) *(?:(?:supplier|vendor|hire firm|(?:quoted|supplied) by|lieferant|fournisseur)(?: ?: *| +)"
    r"|(?:quote|hired) from |^from (?=[^\d,;|():\n]+:))([^,;|():\n]+):?",
    re.IGNORECASE,
)
_TITLE = re.compile(
    r"^(?:[^\W\d_]+ ){0,4}(?:hire|rental|miete)(?: rate| charge)?(?::| at)? (?=\D?\d.*(?:/| per | pro | a ))",
    re.IGNORECASE,
)
STAYS = re.compile(r"(?:stays|remains)(?: on site)?|(?:one|1|single) visit(?: only)?|continuous hire", re.IGNORECASE)


def items_of(text: str) -> list[str]:
    """Without those which only say that something is in the rate, or a `Crane hire` in front of the first."""
    items = (tidy(item).removeprefix("- ") for item in _ITEMS.split(re.sub(r"\(([^()]*)\)", r";\1;", text)))
    items = (re.sub(r"(?<!min)\.$", "", item) for item in items)
    kept = [item for item in items if item and not _IN_THE_RATE.fullmatch(item)]
    return [item if number or labelled(item) else _TITLE.sub("", item) for number, item in enumerate(kept)]


def labelled(item: str) -> tuple[str, str] | None:
    """The field that an item names, and what it says of it: `delivery` and `450 each way`."""
    for field, pattern in _LABELLED.items():
        if (found := pattern.fullmatch(item)) and (value := f"{found[1] or ''} {found[3]}".strip()):
            return field, value
    return None


def split_supplier(text: str) -> tuple[str, str]:
    """A quote without its `supplier Northside Lifting`, and that name. A hire's terms do not hold it."""
    found = _SUPPLIER.search(text)
    return (f"{text[: found.start()]}{text[found.end() :]}".strip(",; "), found[1].strip()) if found else (text, "")
