"""Problems and starting points that the tests of the interior methods share."""

from gmpy2 import mpq
from hypothesis import settings
from hypothesis import strategies as st

from exactlp import LinearProgram, solve
from exactlp.instances import epsilon_cube

METHODS = ["affine", "karmarkar", "path-following"]


def fewer(times):
    """Settings for a property whose examples are dear."""
    return settings(max_examples=settings().max_examples // times)


def cube_point(lower_slacks):
    x = [mpq(0)]
    for slack in lower_slacks:
        x.append(x[-1] / 3 + slack)
    return x[1:]


def near_boundary(n):
    return cube_point([mpq(2) ** (-40 * j) for j in range(1, n + 1)])


def until_summit(n, method, **options):
    """The trace on the cube, up to the first point within 1e-9 of the optimal value."""
    result = solve(
        epsilon_cube(n), method, stop="proposition", max_iterations=300, trace=True, **options
    )
    assert not result.notes
    last = next(k for k, step in enumerate(result.trace) if 1 - step.objective < mpq(1, 10**9))
    return result.trace[: last + 1]


@st.composite
def interior_programs(draw):
    """A bounded problem with a cost, and a strictly interior point of it."""
    n, m = draw(st.integers(1, 3)), draw(st.integers(0, 4))
    vectors = st.lists(st.integers(-3, 3), min_size=n, max_size=n)
    x, c, A = draw(vectors), draw(vectors.filter(any)), [draw(vectors) for _ in range(m)]
    b = [sum(a * v for a, v in zip(row, x, strict=True)) - draw(st.integers(1, 4)) for row in A]
    return LinearProgram(c, A, b, lower=-4, upper=5, maximize=draw(st.booleans())), x
