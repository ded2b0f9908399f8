"""What users are handed has a public name, and what only the package needs has none."""

from importlib import import_module
from io import StringIO

import pytest

import exactlp as xl
from exactlp.dispatch import METHODS

LP = xl.instances.running_example()


def is_public(value):
    kind = type(value)
    return any(
        kind.__name__ in module.__all__ and getattr(module, kind.__name__) is kind
        for module in (xl, xl.simplex, xl.ellipsoid, xl.interior)
    )


@pytest.mark.parametrize("method", METHODS)
def test_a_methods_records_are_public(method):
    result = xl.solve(LP, method, trace=True)
    assert all(map(is_public, result.trace))
    assert result.report is None or is_public(result.report)


@pytest.mark.parametrize("method", METHODS)
def test_a_methods_function_is_not_public(method):
    package, function = METHODS[method]
    assert package not in dir(xl) or function not in import_module(f"exactlp.{package}").__all__


def test_what_the_functions_return_is_public():
    bounds, answer = xl.size_bounds(LP), xl.linprog([1])
    level = xl.separation(LP.replace(c=[0, 0]))
    point = xl.read_point(StringIO("x 4\ny 2"), LP)
    quality = xl.round_to_vertex(LP, point.x).report
    returned = [bounds, bounds.hadamard, answer, answer.x, level, level.reason, point, quality]
    assert [type(value) for value in returned if not is_public(value)] == []
