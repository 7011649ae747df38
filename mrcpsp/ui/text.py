"""Keeps a user's text as text in Markdown and in file names."""

import re

from mrcpsp.model import ProjectError

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit finds emoji, icons, arrows and links after it has removed the escapes, so these places need a break.
_REWRITTEN = re.compile(
    r"(?<=:)(?=[\w+/-]+:|material/|//)|(?<=www)(?=\.)|(?<=\w@)(?=\w)"
    r"|(?<=<)(?=[-=])|(?<=-)(?=[->])|(?<=[>~])(?==)",
    re.IGNORECASE,
)
_AFTER_SIGN = re.compile(r"(?<=[−+])(?=[^\w\s])")
_WORD_JOINER = "\u2060"
_NOT_IN_FILE_NAME = re.compile(r"[^\w ().,&+-]+")
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


def escape(text: object) -> str:
    """Markdown that shows `text` as it is, on one line: for labels, alerts, captions, headings and help."""
    line = _REWRITTEN.sub(_WORD_JOINER, " ".join(str(text).split()))
    return _PUNCTUATION.sub(r"\\\g<0>", line)


def cell(text: object) -> str:
    """For a narrow column, where a browser would break the line between a sign and its currency."""
    return _AFTER_SIGN.sub(_WORD_JOINER, escape(text))


def fault_list(error: ProjectError) -> str:
    """The faults as a Markdown list."""
    return "\n".join(f"- {escape(line)}" for line in str(error).splitlines())


def file_name(name: str, extension: str) -> str:
    """A name for a download that every system accepts, such as `file_name(project.name, "csv")`."""
    stem = " ".join(_NOT_IN_FILE_NAME.sub(" ", name).split())[:80].strip(" .+-") or "project"
    if _WINDOWS_DEVICE.match(stem):
        stem = f"project {stem}"
    return f"{stem}.{extension.lstrip('.')}"
