"""Powers of two in which to measure the variables, so that their sizes can be compared."""

from exactlp.base.clock import checkpoint
from exactlp.base.problem import LinearProgram

_PASSES = 3


def variable_units(lp: LinearProgram) -> list[int]:
    """Return an exponent from 0 for each column, then each row, that evens out ``[A, -I]``.

    Alternate passes bring the geometric mean of each row and column near 1. It takes no import,
    which matters to a small problem.

    >>> variable_units(LinearProgram([1, 1], [[1, 1024]]))
    [10, 0, 10]
    """
    m, n = lp.shape
    rows: list[list[int]] = [[] for _ in range(m)]
    columns = [[i for i, _ in column] for column in lp.A.columns]
    row_sums, column_sums = [0] * m, [0] * n
    for j, column in enumerate(lp.A.columns):
        checkpoint()
        for i, a in column:
            sixteenths = 16 * (a.numerator.bit_length() - a.denominator.bit_length())
            rows[i].append(j)
            row_sums[i] += sixteenths
            column_sums[j] -= sixteenths
    column_units = [0] * n
    for _ in range(_PASSES):
        row_units = _means(rows, row_sums, column_units)
        column_units = _means(columns, column_sums, row_units)
    units = [(unit + 8) // 16 for unit in column_units + row_units]
    least = min(units, default=0)
    return [unit - least for unit in units]


def _means(lines: list[list[int]], sums: list[int], crossing: list[int]) -> list[int]:
    checkpoint()
    return [
        sum(map(crossing.__getitem__, line), total) // (len(line) or 1)
        for line, total in zip(lines, sums, strict=True)
    ]
