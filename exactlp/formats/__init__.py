"""Problem files, certificate files and point files."""

from exactlp.base.problem import LinearProgram
from exactlp.formats.mps_reader import read_mps
from exactlp.formats.source import Readable, load

__all__ = ["read"]


def read(path: Readable, relax: bool = False, *, literal_1e30: bool = False) -> LinearProgram:
    """Read a problem exactly from an MPS file, which may be compressed."""
    source = load(path)
    lp = read_mps(source, relax, literal_1e30)
    source.warn()
    return lp
