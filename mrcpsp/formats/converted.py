"""Reads the formats that MPXJ converts for our own readers."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache, partial

from mrcpsp.converter import process
from mrcpsp.converter.protocol import Task
from mrcpsp.formats import limits
from mrcpsp.formats.ganttproject import read_gan
from mrcpsp.formats.import_report import ImportReport
from mrcpsp.formats.msproject import read_xml
from mrcpsp.formats.options import ImportOptions
from mrcpsp.formats.planning.xml_tree import no_activities
from mrcpsp.formats.primavera.p6_xml import read_p6_xml
from mrcpsp.model import Project, ProjectError

_HEAD_BYTES = 10_000
_FIRST_ELEMENT = re.compile(rb"<!--.*?-->|<(?:[\w.-]+:)?(!DOCTYPE|\w+)", re.DOTALL)
_P6_ACTIVITY = re.compile(rb"<(?:\w+:)?Activity[\s>]")


@dataclass(frozen=True)
class Converted:
    task: Task
    name: str  # with its article
    way_round: str
    signature: bytes  # a pattern for its first bytes

    def __call__(self, data: bytes, options: ImportOptions, report: ImportReport) -> Project:
        if not re.match(self.signature, _head(data), re.DOTALL):
            raise ProjectError.at("file", f"is not {self.name}, or is damaged; {self.way_round}")
        into = "XER" if self is P6_XML else "MS Project XML"
        report.read(f"{self.name[0].upper()}{self.name[1:]}, which MPXJ converted to {into}")
        if self is P6_XML:
            project = read_p6_xml(data, partial(_converted, self), options, report)
            if not (project.activities or _P6_ACTIVITY.search(data.replace(b"\0", b""))):  # not in another project
                raise no_activities()
            return project
        project = read_xml(_converted(self, data), replace(options, encoding="utf-8"), report)
        if self is MPP and project.renewables:
            report.assumed(f"MPXJ cannot read Can Level, so it is Yes for every resource; to keep it, {self.way_round}")
        return project


MPP = Converted("mpp", "an MS Project file", "in MS Project, save it as XML", rb"\xd0\xcf\x11\xe0")
P6_XML = Converted("p6-xml", "a P6 XML file", "export it from Primavera as XER", rb".*<(\w+:)?APIBusinessObjects")
ASTA = Converted(
    "asta", "an Asta Powerproject file", "in Powerproject, export it as MS Project XML", rb"SQLite format|\s*\d"
)


def read_any_xml(data: bytes, options: ImportOptions, report: ImportReport) -> Project:
    """MS Project and P6 both call their files .xml, and GanttProject can."""
    first = root_of(data)
    if first == b"project":
        return read_gan(data, options, report)
    return (P6_XML if first == b"APIBusinessObjects" else read_xml)(data, options, report)


def root_of(xml: bytes) -> bytes:
    return next((found[1] for found in _FIRST_ELEMENT.finditer(_head(xml)) if found[1]), b"")


def _head(data: bytes) -> bytes:
    return data[:_HEAD_BYTES].replace(b"\0", b"")  # so that UTF-16 is recognised too


@lru_cache(maxsize=1)  # an answer to a question, or another option, reads the same file again
def _converted(kind: Converted, data: bytes) -> bytes:
    try:
        converted = process.convert(kind.task, data)
    except process.NotInstalledError as needed:
        cause = f"is {kind.name}; {kind.way_round}. To read it as it is, install {needed}"
    except process.PasswordError:
        cause = f"is protected by a password; save a copy without one, or, {kind.way_round}"
    except process.TooLargeError as cap:
        cause = f"needs more than the limit of {cap} to convert; {kind.way_round}"
    except process.ConversionError as error:
        cause = f"is damaged, or is not {kind.name} that can be read (MPXJ says: {error}); {kind.way_round}"
    except OSError as error:
        cause = f"cannot be converted: {error.strerror}"
    else:
        if len(converted) <= limits.MAX_UNPACKED_BYTES:
            return converted
        cause = f"is larger, once converted, than the limit of {limits.MAX_UNPACKED_BYTES // limits.MEGABYTE} MB"
    raise ProjectError.at("file", cause)
