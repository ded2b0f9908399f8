"""Linear programming in exact rational arithmetic, with checked certificates.

>>> import exactlp as xl
>>> lp = xl.LinearProgram([1, 1], [[0, 1], [1, -1]], row_upper=2, maximize=True)
>>> xl.solve(lp).objective
mpq(6,1)

The names below load on first use, so that ``import exactlp`` costs next to nothing. Editors and
type checkers read them from ``__init__.pyi``.
"""

from importlib import import_module as _import_module

__version__ = "0.1.0"

_HOMES = {
    "base.basis": ["Basis", "Position"],
    "base.certificates": [
        "Certificate",
        "InfeasibleCertificate",
        "OptimalCertificate",
        "Status",
        "UnboundedCertificate",
    ],
    "base.checker": ["verify"],
    "base.errors": [
        "CertificateError",
        "ExactLPError",
        "ExactLPWarning",
        "FormatError",
        "InputError",
        "LimitError",
    ],
    "base.problem": ["LinearProgram"],
    "base.results": ["Result", "Stats", "Step"],
    "base.vector": ["Vector"],
    "compat.scipy_call": ["linprog"],
    "compat.sympy_calls": ["from_sympy", "lpmax", "lpmin"],
    "dispatch": ["round_to_vertex", "solve"],
    "formats": ["read", "read_certificate", "read_point", "write", "write_certificate"],
    "geometry": ["bit_size", "separation", "size_bounds", "vertices"],
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names}
_MODULES = [
    "ellipsoid",
    "instances",
    "interior",
    "simplex",
    "plot",
    "experiments",
    "strategies",
    "testing",
]

__all__ = sorted(_HOME_OF)


def __getattr__(name: str) -> object:
    if name in _MODULES:
        return _import_module(f"{__name__}.{name}")
    if name not in _HOME_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    value = globals()[name] = getattr(_import_module(f"{__name__}.{_HOME_OF[name]}"), name)
    return value


def __dir__() -> list[str]:
    return sorted([*__all__, *_MODULES, "__version__"])
