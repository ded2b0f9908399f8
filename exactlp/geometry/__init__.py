"""The size L of a problem, the bounds that follow from it, and the vertices of its polyhedron.

Every solve needs ``bit_size`` and few need the rest, which therefore loads on first use.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from exactlp.geometry.size import bit_size

if TYPE_CHECKING:
    from exactlp.geometry.bounds import Exponents, SizeBounds, size_bounds
    from exactlp.geometry.enumeration import vertices
    from exactlp.geometry.gap import Reason, Separation, separation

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

_HOME_OF = {
    **dict.fromkeys(["Exponents", "SizeBounds", "size_bounds"], "bounds"),
    **dict.fromkeys(["Reason", "Separation", "separation"], "gap"),
    "vertices": "enumeration",
}

if not TYPE_CHECKING:  # or a type checker would accept any name at all

    def __getattr__(name: str) -> object:
        if name not in _HOME_OF:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOME_OF[name]}"), name)
