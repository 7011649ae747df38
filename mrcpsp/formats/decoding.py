"""The one place where a file's bytes become text."""

import codecs
import re
from itertools import islice

from mrcpsp.formats.code_pages import CODE_PAGES, decodes, likely_pages
from mrcpsp.formats.import_report import ImportReport
from mrcpsp.formats.options import ImportOptions, NeedsAnswerError, Question, flag_of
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
_SAMPLE_BYTES = 100_000
_WORD_WITH_HIGH_BYTE = re.compile(rb"[\x40-\x7e]{0,20}[\x80-\xff][\x40-\xff]{0,200}")
_STRAY_BYTES = re.compile("[\udc80-\udcff]+")
_MOST_STRAY_BYTES = 1_000
_DECLARATION = re.compile(rb"\s*<\?xml[^>]{0,100}encoding\s*=\s*[\"']([\w.-]{1,40})[\"']")


def decode(data: bytes, options: ImportOptions, report: ImportReport, declared: str | None = None) -> str:
    """Text with \\n line ends. A byte-order mark counts first, then the option, then what the file `declared`."""
    marked = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    encoding = marked or options.encoding or unmarked_utf16(data) or declared
    text = _decoded(data, encoding) if encoding else _detected(data, report)
    # DOS programs end a file with Ctrl-Z.
    return text.lstrip("\ufeff").rstrip("\x1a\x00").replace("\r\n", "\n").replace("\r", "\n")


def declared_encoding(xml: bytes) -> str | None:
    """Editors keep a declaration of UTF-8 whatever they save, so only a code page is taken at its word."""
    match = _DECLARATION.match(xml[:1000])
    return match[1].decode() if match and not match[1].lower().startswith(b"utf") else None


def _decoded(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise ProjectError.at(f"line {line}", f"is not valid {encoding} text") from None
    except (LookupError, ValueError):
        raise ProjectError.at("encoding", f"{quoted(encoding)} is not a known text encoding") from None


def unmarked_utf16(data: bytes) -> str | None:
    head = data[:2000]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 8 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _detected(data: bytes, report: ImportReport) -> str:
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError as error:
        start = max(0, error.start - 100)
    if (mended := _mended_utf8(data, report)) is not None:
        return mended
    words = list(dict.fromkeys(_WORD_WITH_HIGH_BYTE.findall(data[start : start + _SAMPLE_BYTES])))
    examples = {page: quoted(words[0].decode(page, errors="replace")) for page in likely_pages(words)}
    if len(examples) > 1:
        choices = {page: f"{CODE_PAGES[page]}: {example}" for page, example in examples.items()}
        raise NeedsAnswerError(Question("encoding", "file", "The file is not UTF-8. Which reading is right?", choices))
    ((page, example),) = examples.items()
    report.assumed(
        f"The file is not UTF-8 and was read as {CODE_PAGES[page]} text ({page}). "
        f"If {example} looks wrong, choose another encoding ({flag_of('encoding')})"
    )
    return data.decode(page if decodes(data, page) else "latin-1")


def _mended_utf8(data: bytes, report: ImportReport) -> str | None:
    """UTF-8 into which an older program has put a few letters of its own."""
    if decodes(data, "gb2312"):  # pairs of bytes in East Asian text can pass for UTF-8
        return None
    text = data.decode("utf-8", errors="surrogateescape")
    strays = [found[0] for found in islice(_STRAY_BYTES.finditer(text), _MOST_STRAY_BYTES)]
    proper = len(text) - len(text.encode("ascii", errors="ignore")) - len(strays)
    if len(strays) == _MOST_STRAY_BYTES or any(len(stray) > 1 for stray in strays) or proper < len(strays):
        return None
    report.assumed("Stray bytes in the UTF-8 text were read as Western European letters", count=len(strays))
    return _STRAY_BYTES.sub(lambda found: bytes([ord(found[0]) & 0xFF]).decode("cp1252", errors="replace"), text)
