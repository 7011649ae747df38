"""MS Project's XML format, as its schema mspdi_pj12.xsd defines it."""

from mrcpsp.formats.msproject.reader import read_xml
from mrcpsp.formats.msproject.writer import project_xml, schedule_xml

__all__ = ["project_xml", "read_xml", "schedule_xml"]
