"""What is typed into a search box."""

import re
from collections.abc import Callable

_WORD_START = r"(?<![^\W_])"
_ID_DIGITS = 3  # so long a number also finds the id that it ends, as 1010 does A1010


def finder(search: str, *, at_word_starts: bool = False) -> Callable[[str], bool]:
    """Whether a text holds every word. A number must stand whole: 3 is not found in 13, P3 or 1.3."""
    patterns = [re.compile(_pattern(word, at_word_starts)) for word in search.casefold().split()]
    return lambda text: all(pattern.search(text.casefold()) for pattern in patterns)


def _pattern(word: str, at_word_start: bool) -> str:
    if not word.isdecimal():
        return _WORD_START * at_word_start + re.escape(word)
    start = _WORD_START if len(word) < _ID_DIGITS else r"(?<!\d)"
    return rf"{start}(?<!\d\.){word}(?!\.?\d)"
