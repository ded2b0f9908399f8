"""Problems for both ways of rounding: small ones go by exact arithmetic, large ones by doubles."""

import random

from gmpy2 import mpq

from exactlp import LinearProgram

PADDING = 26


def padded(lp):
    """Add rows and columns that change nothing, but make the problem one for the crossover."""
    m, n = lp.shape
    rows = [[*row, *[0] * PADDING] for row in lp.A.tolist()]
    rows += [[int(j == n + i) for j in range(n + PADDING)] for i in range(PADDING)]
    assert len(rows) == m + PADDING
    return LinearProgram(
        [*lp.c, *[0] * PADDING],
        rows,
        [*lp.row_lower, *[0] * PADDING],
        [*lp.row_upper, *[0] * PADDING],
        [*lp.lower, *[0] * PADDING],
        [*lp.upper, *[None] * PADDING],
        lp.maximize,
        lp.offset,
    )


def as_given(lp, x, large):
    """The problem and the point, padded if ``large``."""
    return (padded(lp), [*x, *[0] * PADDING]) if large else (lp, list(x))


def planted(m, n, seed):
    """A sparse degenerate problem with a whole optimal face, a point inside that, and its duals."""
    draw = random.Random(seed)
    A = [[draw.randint(-9, 9) * (draw.random() < 6 / n) for _ in range(n)] for _ in range(m)]
    x = [mpq(draw.randint(1, 50), 7) * (draw.random() < 0.6) for _ in range(n)]
    tight = [draw.random() < 0.7 for _ in range(m)]
    y = [mpq(draw.randint(0, 5), 3) * is_tight for is_tight in tight]
    b = [sum(map(mpq.__mul__, x, row)) - (not t) for row, t in zip(A, tight, strict=True)]
    c = [
        sum(y[i] * A[i][j] for i in range(m)) + (0 if x[j] else draw.randint(0, 4))
        for j in range(n)
    ]
    return LinearProgram(c, A, row_lower=b, upper=100), x, y


def noisy(values, size, seed=0):
    """Doubles, each off by up to ``size``."""
    draw = random.Random(seed)
    return [float(value) + size * draw.uniform(-1, 1) for value in values]
