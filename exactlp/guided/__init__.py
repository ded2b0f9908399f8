"""The default method: floats propose a basis, and exact arithmetic solves and mends it."""

from exactlp.guided.engine import solve_guided

__all__ = ["solve_guided"]
