"""Problem files, certificate files and point files. No number passes through a float."""

from exactlp.formats.certificates import read_certificate, write_certificate
from exactlp.formats.points import Point, read_point
from exactlp.formats.problems import read, write

__all__ = ["Point", "read", "read_certificate", "read_point", "write", "write_certificate"]
