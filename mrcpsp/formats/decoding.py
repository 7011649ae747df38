"""The one place where a file's bytes become text."""

import codecs
import re
import unicodedata
from itertools import pairwise

from charset_normalizer import from_bytes

from mrcpsp.formats.import_report import ImportReport
from mrcpsp.formats.options import ImportOptions, flag_of
from mrcpsp.model import ProjectError
from mrcpsp.model.faults import quoted

# UTF-32 first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1257": "Baltic",
    "cp874": "Thai",
    "cp932": "Japanese",
    "gb18030": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp949": "Korean",
    "mac_roman": "Western European, Mac",
    "cp850": "Western European, DOS",
}
_SAMPLE_BYTES = 100_000
_WORD_WITH_HIGH_BYTE = re.compile(rb"[\x40-\x7e]{0,20}[\x80-\xff][\x40-\xff]{0,200}")
_SIGNS = "€£¥°²³µ×·§©®™±½¼¾–—‘’“”„«»…•¿¡ºª´\xa0"
_LATIN_ALPHABETS = {
    "cp1252": ("äöüßé", "àâæçéèêëîïôœùûü", "áéíñóúü", "áàâãçéêíóôõú", "àèéìòù", "åäöé", "æøåé", "áðéíóúýþæö"),
    "cp1250": ("ąćęłńóśźż", "áäčďéěíĺľňóôřšťúůýž", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    "cp1254": ("çğıİöşüâî",),
}
_LATIN_ALPHABETS |= dict.fromkeys(("mac_roman", "cp850"), _LATIN_ALPHABETS["cp1252"])


def decode(data: bytes, options: ImportOptions, report: ImportReport, declared: str | None = None) -> str:
    """Text with \\n line ends. A byte-order mark counts first, then the option, then what the file `declared`."""
    marked = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    encoding = marked or options.encoding or _unmarked_utf16(data) or declared or _detected(data, report)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise ProjectError.at(f"line {line}", f"is not valid {encoding} text") from None
    except (LookupError, ValueError):
        raise ProjectError.at("encoding", f"{quoted(encoding)} is not a known text encoding") from None
    # DOS programs end a file with Ctrl-Z.
    return text.lstrip("\ufeff").rstrip("\x1a\x00").replace("\r\n", "\n").replace("\r", "\n")


def _unmarked_utf16(data: bytes) -> str | None:
    head = data[:2000]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 8 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _detected(data: bytes, report: ImportReport) -> str:
    try:
        data.decode("utf-8")
    except UnicodeDecodeError as error:
        start = max(0, error.start - 100)
    else:
        return "utf-8"
    words = list(dict.fromkeys(_WORD_WITH_HIGH_BYTE.findall(data[start : start + _SAMPLE_BYTES])))
    encoding = _latin_page(words) or _other_page(words) or "latin-1"
    example = words[0].decode(encoding, errors="replace")
    report.assumed(
        f"The file is not UTF-8 and was read as {CODE_PAGES.get(encoding, 'Western European')} text ({encoding}). "
        f"If {quoted(example)} looks wrong, choose another encoding ({flag_of('encoding')})"
    )
    return encoding if _decodes(data, encoding) else "latin-1"


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _latin_page(words: list[bytes]) -> str | None:
    """The code page in which the words are best spelled with one language's letters.

    Statistical detectors need more text than the few accented words of a task list.
    """
    best, best_share = None, 0.7
    for encoding, alphabets in _LATIN_ALPHABETS.items():
        texts = [word.decode(encoding, errors="replace") for word in words]
        for alphabet in alphabets:
            share = sum(_is_spelled_in(text, alphabet) for text in texts) / len(texts)
            if share > best_share + (0 if encoding == "cp1252" else 0.1):
                best, best_share = encoding, share
    return best


def _is_spelled_in(word: str, alphabet: str) -> bool:
    letters = [letter for letter in word if not letter.isascii() and letter not in _SIGNS]
    if len(letters) > 2 and len(letters) > 0.6 * len(word):
        return False
    if re.search(r"[^\W\d_][£¥²³±½¼¾ºª§©•…][^\W\d_]", word) or any(
        before.islower() and unicodedata.category(letter) == "Lu" and not letter.isascii()
        for before, letter in pairwise(word)
    ):
        return False
    return all(letter in alphabet or letter.lower() in alphabet for letter in letters)


def _other_page(words: list[bytes]) -> str | None:
    sample = b" ".join(words)
    if sum(byte > 127 for byte in sample) < len(sample) / 2 and _decodes(sample, "cp1252"):
        return "cp1252"  # mostly plain letters: Latin text that mixes languages
    match = from_bytes(sample, cp_isolation=list(CODE_PAGES)).best()
    return match.encoding if match else None
