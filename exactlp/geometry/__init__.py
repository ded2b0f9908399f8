"""The size L of a problem, the bounds that follow from it, and the vertices of its polyhedron."""

from typing import TYPE_CHECKING

from exactlp.base.lazy import loader
from exactlp.geometry.size import bit_size

if TYPE_CHECKING:
    from exactlp.geometry.bounds import Exponents, SizeBounds, size_bounds
    from exactlp.geometry.enumeration import vertices
    from exactlp.geometry.gap import Reason, Separation, separation
else:
    __getattr__ = loader(
        __name__,
        {
            "bounds": ["Exponents", "SizeBounds", "size_bounds"],
            "enumeration": ["vertices"],
            "gap": ["Reason", "Separation", "separation"],
        },
    )

__all__ = [
    "Exponents",
    "Reason",
    "Separation",
    "SizeBounds",
    "bit_size",
    "separation",
    "size_bounds",
    "vertices",
]
