"""The calls of scipy and sympy, answered exactly. Each module loads only what it needs."""
