"""The printable report, the look-ahead for the site, and the tables that the report shares with the pages."""

from mrcpsp.report.document import html_report
from mrcpsp.report.look_ahead import html_look_ahead

__all__ = ["html_look_ahead", "html_report"]
