"""The COLUMNS section of an MPS file, which is nearly all of it.

A block of ordinary lines is read by a loop that checks almost nothing until the block's end. A
block with anything else in it, a fault included, is then read again with care.
"""

import reprlib
from collections.abc import Iterable, Iterator

from gmpy2 import mpq

from exactlp.base.clock import checkpoint
from exactlp.base.errors import InputError
from exactlp.base.matrix import SparseMatrix
from exactlp.base.numbers import ZERO
from exactlp.formats.mps_layout import unexpected
from exactlp.formats.numerals import Numerals
from exactlp.formats.refusals import not_linear, require_relax

OBJECTIVE = -1
"""The index that stands for the objective among the rows."""

_BATCH = 4096


class Columns:
    """The entries read so far, by column name and row index. No entry is zero."""

    def __init__(self, rows: dict[str, int], numerals: Numerals, relax: bool) -> None:
        self.rows, self.numerals, self.relax = rows, numerals, relax
        self.entries: dict[str, dict[int, mpq]] = {}
        self.current: str | None = None
        self.marks: list[int] = []  # how many columns there were at each integer marker

    def add_block(self, records: Iterable[list[str]]) -> bool:
        """Take lines that are each a name and one or two pairs; or return False and take none."""
        rows, numerals = self.rows, self.numerals
        names: list[str] = []
        columns: list[dict[int, mpq]] = []
        current, count, expansion = None, 0, numerals.expansion
        try:
            for fields in records:
                if fields[0] != current:
                    current = fields[0]
                    column: dict[int, mpq] = {}
                    names.append(current)
                    columns.append(column)
                if len(fields) == 5:
                    _, row, token, second_row, second_token = fields
                    column[rows[second_row]] = numerals[second_token]
                    count += 2
                else:
                    _, row, token = fields
                    count += 1
                column[rows[row]] = numerals[token]
            # Fewer entries than pairs means a repeat, and a name with a star is a comment.
            ordinary = sum(map(len, columns)) == count and "\n*" not in "\n".join(["", *names])
        except (KeyError, ValueError):
            ordinary = False
        if not ordinary:
            numerals.expansion = expansion  # the same numbers are about to be counted again
            return False
        if numerals.met_zero:
            columns = [c if all(c.values()) else {i: c[i] for i in c if c[i]} for c in columns]
        for name, column in zip(names, columns, strict=True):
            if (earlier := self.entries.setdefault(name, column)) is not column:
                for i, value in column.items():
                    _add(earlier, i, value)
        self.current = current or self.current
        return True

    def add_line(self, line: str, fields: list[str]) -> None:
        """Take any line that is not a comment, or say what is wrong with it."""
        if len(fields) > 2 and _unquoted(fields[-2]) == "MARKER" and fields[-2] not in self.rows:
            self._mark(_unquoted(fields[-1]))
            return
        fields = self.uncommented(fields)
        if len(fields) % 2:
            self.current = fields.pop(0)
        elif self.current is None or not line[:12].expandtabs(12)[:12].isspace():
            raise unexpected(fields, "a column, a row and a number")
        column = self.entries.setdefault(self.current, {})
        for i, token in self.pairs(fields):
            _add(column, i, self.numerals[token])

    def uncommented(self, fields: list[str]) -> list[str]:
        """Cut a line at a dollar sign that begins no row's name."""
        for k, field in enumerate(fields):
            if k and field[0] == "$" and field not in self.rows:
                return fields[:k]
        return fields

    def pairs(self, fields: list[str]) -> Iterator[tuple[int, str]]:
        """Yield the row and the number's token for each pair of fields."""
        if not fields:
            raise InputError("expected a row and a number after the name, or a known section")
        for row, token in zip(fields[::2], fields[1::2], strict=True):
            if row not in self.rows:
                raise InputError(f"unknown row {reprlib.repr(row)}")
            yield self.rows[row], token

    def integers(self) -> list[str]:
        """Return the names of the columns between markers."""
        names = list(self.entries)
        spans = zip(self.marks[::2], [*self.marks[1::2], len(names)], strict=False)
        return [name for start, end in spans for name in names[start:end]]

    def costs_and_matrix(self, height: int) -> tuple[list[mpq], SparseMatrix]:
        """Return c and A. The entries are used up, so that no large problem is held twice."""
        columns = list(self.entries.values())
        costs = [column.pop(OBJECTIVE, ZERO) for column in columns]
        finished: list[tuple[tuple[int, mpq], ...]] = []
        for start in range(0, len(columns), _BATCH):
            checkpoint()
            batch = columns[start : start + _BATCH]
            finished += map(tuple, map(sorted, map(dict.items, batch)))
            for column in batch:
                column.clear()
        return costs, SparseMatrix(height, tuple(finished))

    def _mark(self, kind: str) -> None:
        if kind.startswith("SOS"):
            raise not_linear("SOS constraints")
        if kind not in ("INTORG", "INTEND"):
            raise InputError(f"unknown marker {reprlib.repr(kind)}")
        require_relax(self.relax)
        if (kind == "INTORG") == (len(self.marks) % 2 == 0):
            self.marks.append(len(self.entries))


def _add(column: dict[int, mpq], i: int, value: mpq) -> None:
    if total := column.pop(i) + value if i in column else value:
        column[i] = total


def _unquoted(field: str) -> str:
    return field.strip("'\"").upper()
