"""A problem in the making: rows around a known point, into which a property can be planted."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from gmpy2 import mpq
from hypothesis import strategies as st

from exactlp.base.numbers import ONE, ZERO, Bound
from exactlp.base.problem import LinearProgram
from exactlp.strategies.arguments import Elements, checked_range, numbers

Kind: TypeAlias = Literal["nonnegative", "lower", "upper", "ranged", "fixed", "free"]

_COLUMN_KINDS: st.SearchStrategy[Kind] = st.sampled_from(
    ["nonnegative", "nonnegative", "nonnegative", "free", "lower", "upper", "ranged", "fixed"]
)
_ROW_KINDS: st.SearchStrategy[Kind] = st.sampled_from(
    ["upper", "upper", "upper", "lower", "lower", "fixed", "fixed", "ranged", "free"]
)
_MOSTLY = st.sampled_from([False] + [True] * 7)
_BOOLEANS = st.booleans()
_USUAL_SIZE = 6


@dataclass
class Line:
    """A row, or a column seen as a unit row. Its bounds are given by their room at the point."""

    a: list[mpq]
    kind: Kind
    below: mpq
    above: mpq
    price: mpq
    """A spare number: a cost, or this line's weight in a sum of lines."""

    def at(self, x: list[mpq]) -> mpq:
        """Return the activity."""
        return sum((a * value for a, value in zip(self.a, x, strict=True) if a), ZERO)

    def bounds(self, x: list[mpq]) -> tuple[Bound, Bound]:
        """Return the lower and the upper bound."""
        if self.kind == "nonnegative":
            return ZERO, None
        at = self.at(x)
        if self.kind == "fixed":
            return at, at
        return (
            at - self.below if self.kind in ("lower", "ranged") else None,
            at + self.above if self.kind in ("upper", "ranged") else None,
        )

    @property
    def weight(self) -> mpq:
        """The price, with a sign that makes ``weight * a.x`` bounded below."""
        if self.kind in ("ranged", "fixed"):
            return self.price
        return {"free": 0, "upper": -1}.get(self.kind, 1) * abs(self.price)


@dataclass
class Draft:
    """Minimise ``c.x`` over lines that all hold at ``x``, until something else is planted."""

    x: list[mpq]
    columns: list[Line]
    rows: list[Line]
    c: list[mpq]
    maximize: bool
    offset: mpq

    def weighted_sum(self, lines: list[Line]) -> list[mpq]:
        """Return a linear form that these lines keep from falling without end."""
        terms = [(line.weight, line.a) for line in lines if line.price]
        return [sum((weight * a[j] for weight, a in terms), ZERO) for j in range(len(self.x))]

    def bound_the_objective(self) -> None:
        """Make the dual feasible."""
        self.c = self.weighted_sum(self.columns + self.rows)

    def tighten(self, line: Line) -> None:
        """Make a line active at the point, on the side that its weight presses against."""
        line.price = line.price or ONE
        if line.kind == "nonnegative":
            self.x[line.a.index(ONE)] = ZERO
        elif line.kind == "free":
            line.kind = "lower"
        if line.weight > 0:
            line.below = ZERO
        else:
            line.above = ZERO

    def problem(self) -> LinearProgram:
        """Return the problem as it stands."""
        rows = [row.bounds(self.x) for row in self.rows]
        columns = [column.bounds(self.x) for column in self.columns]
        return LinearProgram(
            [-cost for cost in self.c] if self.maximize else self.c,
            [row.a for row in self.rows] or None,
            [low for low, _ in rows],
            [high for _, high in rows],
            [low for low, _ in columns],
            [high for _, high in columns],
            self.maximize,
            self.offset,
        )


def draw_draft(
    draw: st.DrawFn,
    rows: tuple[int, int | None],
    columns: tuple[int, int | None],
    elements: Elements,
    least: tuple[int, int] = (0, 0),
) -> Draft:
    """Draw a draft whose size is within the user's ranges, which must not start below ``least``.

    Each row and column is drawn in full and then kept or left out by a single choice. So the
    shrinker can drop one from the middle, and every other choice keeps its meaning.
    """
    min_rows, max_rows = checked_range("rows", *rows, least[0], _USUAL_SIZE)
    min_columns, max_columns = checked_range("columns", *columns, least[1], _USUAL_SIZE)
    number = numbers(elements)

    def line(a: list[mpq], kinds: st.SearchStrategy[Kind]) -> Line:
        return Line(a, draw(kinds), abs(draw(number)), abs(draw(number)), draw(number))

    width = draw(st.integers(min_columns, max_columns))
    drawn = [(draw(_MOSTLY), draw(number), line([], _COLUMN_KINDS)) for _ in range(width)]
    kept = _kept([wanted for wanted, _, _ in drawn], min_columns)
    x, column_lines = [], []
    for j in kept:
        _, value, column = drawn[j]
        column.a = [ONE if k == j else ZERO for k in kept]
        x.append(abs(value) if column.kind == "nonnegative" else value)
        column_lines.append(column)
    maximize, offset = draw(_BOOLEANS), draw(number)
    wanted_rows, row_lines = [], []
    for _ in range(draw(st.integers(min_rows, max_rows))):
        wanted_rows.append(draw(_MOSTLY))
        a = [draw(number) for _ in range(width)]
        row_lines.append(line([a[j] for j in kept], _ROW_KINDS))
    row_lines = [row_lines[i] for i in _kept(wanted_rows, min_rows)]
    return Draft(x, column_lines, row_lines, [c.price for c in column_lines], maximize, offset)


def _kept(wanted: list[bool], least: int) -> list[int]:
    """Return the wanted places, and as many of the first others as it takes to have enough."""
    order = sorted(range(len(wanted)), key=lambda k: not wanted[k])
    return sorted(order[: max(least, sum(wanted))])
