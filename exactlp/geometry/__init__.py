"""The size L of a problem, the bounds that follow from it, and the vertices of its polyhedron."""

from exactlp.geometry.bounds import Exponents, SizeBounds, size_bounds
from exactlp.geometry.size import bit_size

__all__ = ["Exponents", "SizeBounds", "bit_size", "size_bounds"]
