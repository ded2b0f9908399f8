"""An oracle that shares nothing with the package, and small problems to ask it about."""

from fractions import Fraction

from hypothesis import strategies as st

from exactlp import LinearProgram

numbers = st.one_of(st.integers(-3, 3), st.fractions(-5, 5, max_denominator=4))


@st.composite
def bound_pairs(draw):
    low, width = draw(numbers), abs(draw(numbers))
    kinds = [(0, None), (None, width), (low, None), (None, low), (low, low + width), (low, low)]
    return draw(st.sampled_from([*kinds, (None, None)]))


@st.composite
def small_programs(draw, max_rows=4, max_columns=3):
    """Problems with every kind of row and bound. About half are made feasible, at a corner."""
    m, n = draw(st.integers(0, max_rows)), draw(st.integers(1, max_columns))
    A = [[draw(numbers) for _ in range(n)] for _ in range(m)]
    columns = [draw(bound_pairs()) for _ in range(n)]
    rows = [draw(bound_pairs()) for _ in range(m)]
    if draw(st.booleans()):
        x = [next((bound for bound in pair if bound is not None), 0) for pair in columns]
        for i, (low, high) in enumerate(rows):
            at = sum(a * value for a, value in zip(A[i], x, strict=True))
            rows[i] = (
                low if low is None else min(low, at),
                high if high is None else max(high, at),
            )
            if low is not None and low == high:
                rows[i] = (at, at)
    return LinearProgram(
        [draw(numbers) for _ in range(n)],
        A,
        [low for low, _ in rows],
        [high for _, high in rows],
        [low for low, _ in columns],
        [high for _, high in columns],
        maximize=draw(st.booleans()),
        offset=draw(numbers),
    )


def fraction(value):
    return Fraction(int(value.numerator), int(value.denominator))


def half_spaces(lp):
    """The constraints as rows ``(a_1, ..., a_n, b)`` that mean a.x >= b."""
    n = len(lp.c)
    units = [[int(j == k) for j in range(n)] for k in range(n)]
    sides = zip(
        units + lp.A.tolist(), lp.lower + lp.row_lower, lp.upper + lp.row_upper, strict=True
    )
    return [
        tuple(sign * fraction(v) for v in (*a, bound))
        for a, low, high in sides
        for sign, bound in ((1, low), (-1, high))
        if bound is not None
    ]


def brute_force(lp):
    """Return the status and the optimal value, by Fourier-Motzkin elimination of every x."""
    # Rows are (a_1, ..., a_n, a_t, b), where t is an upper bound on the objective to minimise.
    rows = {(*row[:-1], Fraction(0), row[-1]) for row in half_spaces(lp)}
    rows.add((*(-lp.sense * fraction(c) for c in lp.c), Fraction(1), Fraction(0)))
    for _ in lp.c:
        above = [[v / row[0] for v in row[1:]] for row in rows if row[0] > 0]
        below = [[v / -row[0] for v in row[1:]] for row in rows if row[0] < 0]
        rows = {row[1:] for row in rows if row[0] == 0}
        rows |= {tuple(p + q for p, q in zip(u, v, strict=True)) for u in above for v in below}
    if any(t == 0 and b > 0 for t, b in rows):
        return "infeasible", None
    floors = [b / t for t, b in rows if t > 0]
    if not floors:
        return "unbounded", None
    return "optimal", lp.sense * max(floors) + fraction(lp.offset)
