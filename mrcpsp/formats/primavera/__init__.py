"""Primavera P6's XER export."""

from mrcpsp.formats.primavera.reader import read_xer

__all__ = ["read_xer"]
