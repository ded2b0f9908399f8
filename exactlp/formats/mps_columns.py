"""The COLUMNS section of an MPS file, which is nearly all of it.

A block of ordinary lines is only split in Python's own loop; its rows and numbers are then looked
up all at once. A block with anything else in it, a fault included, is read again line by line.
"""

import reprlib
from collections.abc import Iterable, Iterator

import numpy as np
from gmpy2 import mpq

from exactlp.base.clock import checkpoint
from exactlp.base.errors import InputError
from exactlp.base.matrix import SparseMatrix
from exactlp.base.numbers import ZERO
from exactlp.base.packed import PackedMatrix, objects, tabulate
from exactlp.formats.mps_layout import unexpected
from exactlp.formats.numerals import Numerals
from exactlp.formats.refusals import not_linear, require_relax
from exactlp.formats.source import timed

OBJECTIVE = -1
"""The index that stands for the objective among the rows."""


class Columns:
    """The entries read so far, in the file's order. Sorting and adding up are left to the end."""

    def __init__(self, rows: dict[str, int], numerals: Numerals, relax: bool) -> None:
        self.rows, self.numerals, self.relax = rows, numerals, relax
        self.places: dict[str, int] = {}
        self.current: str | None = None
        self.marks: list[int] = []  # how many columns there were at each integer marker
        self.entry_rows: list[int] = []
        self.entry_values: list[mpq] = []
        # Entries come in runs that belong to one column.
        self.run_columns: list[int] = []
        self.run_starts: list[int] = []

    def add_block(self, records: Iterable[list[str]]) -> bool:
        """Take lines that are each a name and one or two pairs; or return False and take none."""
        names: list[str] = []
        starts: list[int] = []
        pairs: list[str] = []
        current, expansion = None, self.numerals.expansion
        try:
            for fields in records:
                name = fields.pop(0)
                if len(fields) != 4 and len(fields) != 2:
                    return False
                if name != current:
                    if name[0] == "*":
                        return False
                    current = name
                    names.append(name)
                    starts.append(len(pairs))
                pairs += fields
            rows = list(map(self.rows.__getitem__, pairs[::2]))
            values = self.numerals.many(pairs[1::2])
        except (KeyError, InputError):
            self.numerals.expansion = expansion  # the same numbers are about to be counted again
            return False
        places, before = self.places, len(self.entry_rows)
        self.run_columns += [places.setdefault(name, len(places)) for name in names]
        self.run_starts += [before + start // 2 for start in starts]
        self.entry_rows += rows
        self.entry_values += values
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
        self.run_columns.append(self.places.setdefault(self.current, len(self.places)))
        self.run_starts.append(len(self.entry_rows))
        for i, token in self.pairs(fields):
            self.entry_rows.append(i)
            self.entry_values.append(self.numerals[token])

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
        names = list(self.places)
        spans = zip(self.marks[::2], [*self.marks[1::2], len(names)], strict=False)
        return [name for start, end in spans for name in names[start:end]]

    def costs_and_matrix(self, height: int) -> tuple[list[mpq], SparseMatrix]:
        """Return c and A, with repeated entries added up and zeros left out."""
        rows, values = np.array(self.entry_rows, np.int64), objects(self.entry_values)
        starts = np.array([*self.run_starts, len(rows)], np.int64)
        columns = np.repeat(np.array(self.run_columns, np.int64), starts[1:] - starts[:-1])
        cells = columns * (height + 1) + rows
        order = np.argsort(cells, kind="stable")
        checkpoint()
        cells = cells[order]
        repeats = np.flatnonzero(cells[1:] == cells[:-1])
        for k, following in timed(zip(order[repeats], order[repeats + 1], strict=True)):
            values[following] += values[k]
            values[k] = ZERO
        order = order[values.astype(bool)[order]]
        is_cost = rows[order] == OBJECTIVE
        costs = objects([ZERO] * len(self.places))
        costs[columns[order[is_cost]]] = values[order[is_cost]]
        order = order[~is_cost]
        checkpoint()
        codes, table = tabulate(values[order].tolist())
        packed = PackedMatrix((height, len(costs)), rows[order], columns[order], codes, table)
        return costs.tolist(), SparseMatrix.from_packed(packed)

    def _mark(self, kind: str) -> None:
        if kind.startswith("SOS"):
            raise not_linear("SOS constraints")
        if kind not in ("INTORG", "INTEND"):
            raise InputError(f"unknown marker {reprlib.repr(kind)}")
        require_relax(self.relax)
        if (kind == "INTORG") == (len(self.marks) % 2 == 0):
            self.marks.append(len(self.places))


def _unquoted(field: str) -> str:
    return field.strip("'\"").upper()
