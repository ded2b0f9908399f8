"""The MPS reader, for the free and the fixed format."""

import re
import reprlib
from collections.abc import Callable, Iterator

from gmpy2 import mpq

from exactlp.base.clock import checkpoint
from exactlp.base.errors import FormatError, InputError
from exactlp.base.matrix import Entries, SparseMatrix
from exactlp.base.numbers import ONE, ZERO, Bound
from exactlp.base.problem import LinearProgram
from exactlp.formats.mps_layout import Section, fixed_fields, sections
from exactlp.formats.numerals import INFINITY, Extended, Numerals, as_bound
from exactlp.formats.refusals import check_dimension, not_linear, require_relax
from exactlp.formats.source import Source

_OBJECTIVE = -1
_SENSES = dict.fromkeys(["MAX", "MAXIMIZE", "MAXIMISE", "MAXIMUM"], True) | dict.fromkeys(
    ["MIN", "MINIMIZE", "MINIMISE", "MINIMUM"], False
)
_PULP_MAXIMIZES = re.compile(r"^\s*+\* ?SENSE: ?Max", re.IGNORECASE)
_VALUELESS_BOUNDS = {"FR", "MI", "PL", "BV"}
_BOUNDS = _VALUELESS_BOUNDS | {"UP", "LO", "FX", "LI", "UI"}


def read_mps(source: Source, relax: bool, literal_1e30: bool) -> LinearProgram:
    """Read the file as free MPS; or, failing that, by the columns of fixed MPS."""
    parts = sections(source)
    failures: list[FormatError] = []
    for split in (str.split, fixed_fields):
        attempt = Source(source.name, source.text)
        try:
            lp = _Reader(attempt, split, relax, Numerals(literal_1e30)).read(parts)
        except FormatError as error:
            failures.append(error.with_traceback(None))
        else:
            source.cautions += attempt.cautions
            return lp
    # The layout that got further is the one that the author meant.
    raise max(failures, key=lambda failure: failure.line or 0)


class _Reader:
    """One attempt at a file, with one way of splitting lines into fields."""

    def __init__(
        self, source: Source, split: Callable[[str], list[str]], relax: bool, numerals: Numerals
    ) -> None:
        self.source, self.split, self.relax, self.numerals = source, split, relax, numerals
        self.line = 0
        self.name = ""
        self.maximize = False
        self.objective_name: str | None = None
        self.offset = ZERO
        self.rows: dict[str, int] = {}
        self.kinds: list[str] = []
        self.row_lower: list[Bound] = []
        self.row_upper: list[Bound] = []
        self.columns: dict[str, dict[int, mpq]] = {}
        self.marks: list[int] = []  # how many columns there were at each integer marker
        self.lower: dict[str, Bound] = {}
        self.upper: dict[str, Bound] = {}
        self.vectors: dict[str, list[str]] = {}

    def read(self, parts: list[Section]) -> LinearProgram:
        readers = {
            "": self.read_preamble,
            "NAME": self.read_name,
            "OBJSENSE": self.read_sense,
            "OBJSENS": self.read_sense,
            "OBJNAME": self.read_objective_name,
            "ROWS": self.read_rows,
            "LAZYCONS": self.read_rows,
            "USERCUTS": self.read_rows,
            "COLUMNS": self.read_columns,
            "RHS": self.read_right_hand_sides,
            "RANGES": self.read_ranges,
            "BOUNDS": self.read_bounds,
        }
        order = list(readers)  # each section needs the ones before it, wherever the file has them
        if not any(part.keyword == "ROWS" for part in parts):
            raise self.source.error("the file has no ROWS section")
        try:
            for part in sorted(parts, key=lambda part: order.index(part.keyword)):
                self.line = part.line
                readers[part.keyword](part)
            return self.problem()
        except InputError as error:
            raise self.source.error(error, self.line) from None

    def records(self, section: Section) -> Iterator[list[str]]:
        """Yield the fields of each line that is neither blank nor a comment."""
        for block in self.source.blocks(section.start, section.end):
            for self.line, line in enumerate(block, self.line + 1):  # noqa: B020
                if (fields := self.split(line)) and not _is_comment(line, fields):
                    yield fields

    def read_preamble(self, section: Section) -> None:
        for fields in self.records(section):
            raise InputError(f"expected NAME or ROWS, not {reprlib.repr(fields[0])}")
        self.maximize = bool(_PULP_MAXIMIZES.match(self.source.text))

    def read_name(self, section: Section) -> None:
        self.name = " ".join(self.words(section))

    def read_sense(self, section: Section) -> None:
        sense = " ".join(self.words(section))
        if sense.upper() not in _SENSES:
            raise InputError(f"OBJSENSE must be MAX or MIN, not {reprlib.repr(sense)}")
        self.maximize = _SENSES[sense.upper()]

    def read_objective_name(self, section: Section) -> None:
        self.objective_name = " ".join(self.words(section))

    def words(self, section: Section) -> list[str]:
        """Return a header's argument, which may be on the next line instead."""
        found = [section.argument] if section.argument else []
        for fields in self.records(section):
            if found:
                raise InputError(f"expected a section, not {reprlib.repr(fields[0])}")
            found = fields
        return found

    def read_rows(self, section: Section) -> None:
        rows, kinds = self.rows, self.kinds
        for fields in self.records(section):
            if len(fields) != 2 and (len(fields) < 2 or fields[2][0] != "$"):
                raise _unexpected(fields, "a row's type and name")
            kind, name = fields[0].upper(), fields[1]
            if kind not in ("E", "L", "G", "N"):
                raise InputError(f"unknown row type {reprlib.repr(fields[0])}; use N, L, G or E")
            if name in rows:
                raise InputError(f"row {reprlib.repr(name)} is declared twice")
            if kind == "N" and self.objective_name in (None, name):
                rows[name], self.objective_name = _OBJECTIVE, name
            else:
                rows[name] = len(kinds)
                kinds.append(kind)
        check_dimension(len(kinds), "rows")
        if self.objective_name is not None and rows.get(self.objective_name) != _OBJECTIVE:
            raise InputError(f"OBJNAME names {self.objective_name!r}, which is not an N row")
        self.row_lower = [ZERO if kind in "GE" else None for kind in kinds]
        self.row_upper = [ZERO if kind in "LE" else None for kind in kinds]

    def read_columns(self, section: Section) -> None:
        """Nearly all the time goes here, so an ordinary line calls no function of ours.

        Any other line trips over something before it has changed an entry, and is then read again
        with care.
        """
        rows, numerals, columns = self.rows, self.numerals, self.columns
        current: str | None = None
        column: dict[int, mpq] = {}
        for block in self.source.blocks(section.start, section.end):
            first = self.line + 1
            for k, fields in enumerate(map(self.split, block)):
                try:
                    if len(fields) == 5:
                        name, row, token, second_row, second_token = fields
                        second, second_value = rows[second_row], numerals[second_token]
                    else:
                        name, row, token = fields
                        second = None
                    i, value = rows[row], numerals[token]
                    if name != current:
                        if name[0] == "*":
                            raise KeyError(name)
                        current, column = name, columns.setdefault(name, {})
                    if i in column or second in column or i == second:
                        raise KeyError(row)
                except (KeyError, ValueError):
                    self.line = first + k
                    current = self.read_unusual_entries(block[k], fields, current)
                    column = columns[current] if current else {}
                    continue
                column[i] = value
                if second is not None:
                    column[second] = second_value
            self.line = first + len(block) - 1
            check_dimension(len(columns), "columns")

    def read_unusual_entries(self, line: str, fields: list[str], current: str | None) -> str | None:
        """Read a comment, a marker, a repeated entry or a line with no name; or find the fault."""
        if not fields or _is_comment(line, fields):
            return current
        if len(fields) > 2 and fields[-2].strip("'\"").upper() == "MARKER" not in self.rows:
            self.read_marker(fields[-1].strip("'\"").upper())
            return current
        fields = self.uncommented(fields)
        if len(fields) % 2:
            current = fields.pop(0)
        elif current is None or not line[:12].expandtabs(12)[:12].isspace():
            raise _unexpected(fields, "a column, a row and a number")
        column = self.columns.setdefault(current, {})
        for i, token in self.pairs(fields):
            column[i] = column.get(i, ZERO) + self.numerals[token]
        return current

    def read_marker(self, kind: str) -> None:
        if kind.startswith("SOS"):
            raise not_linear("SOS constraints")
        if kind not in ("INTORG", "INTEND"):
            raise InputError(f"unknown marker {reprlib.repr(kind)}")
        require_relax(self.relax)
        if (kind == "INTORG") == (len(self.marks) % 2 == 0):
            self.marks.append(len(self.columns))

    def uncommented(self, fields: list[str]) -> list[str]:
        """Cut a line at a dollar sign that begins no row's name."""
        for k, field in enumerate(fields):
            if k and field[0] == "$" and field not in self.rows:
                return fields[:k]
        return fields

    def pairs(self, fields: list[str]) -> Iterator[tuple[int, str]]:
        if not fields:
            raise InputError("expected a row and a number after the name, or a known section")
        for row, token in zip(fields[::2], fields[1::2], strict=True):
            if row not in self.rows:
                raise InputError(f"unknown row {reprlib.repr(row)}")
            yield self.rows[row], token

    def in_first_vector(self, section: Section, name: str | None) -> bool:
        """Tell if a line counts. A file may hold several right-hand sides, of which one is used."""
        seen = self.vectors.setdefault(section.keyword, [])
        if name is not None and name not in seen[-1:]:
            if len(seen) == 1:
                cause = f"only the first {section.keyword} set, {seen[0]!r}, is used, not {name!r}"
                self.source.caution(cause, self.line)
            seen.append(name)
        return not seen or seen[-1] == seen[0]

    def row_values(self, section: Section) -> Iterator[tuple[int, str]]:
        """Yield the rows and tokens of RHS or RANGES."""
        seen: set[int] = set()
        for record in self.records(section):
            fields = self.uncommented(record)
            name = fields.pop(0) if len(fields) % 2 else None
            pairs = list(self.pairs(fields))
            if self.in_first_vector(section, name):
                for k, (i, token) in enumerate(pairs):
                    if i in seen:
                        raise InputError(f"row {fields[2 * k]!r} is in {section.keyword} twice")
                    seen.add(i)
                    yield i, token

    def read_right_hand_sides(self, section: Section) -> None:
        for i, token in self.row_values(section):
            if i == _OBJECTIVE:
                self.offset = -self.numerals[token]
                continue
            value = self.numerals.extended(token)
            if self.kinds[i] in "GE":
                self.row_lower[i] = as_bound(value, -1)
            if self.kinds[i] in "LE":
                self.row_upper[i] = as_bound(value, +1)

    def read_ranges(self, section: Section) -> None:
        for i, token in self.row_values(section):
            width = self.numerals.extended(token)
            kind = "N" if i == _OBJECTIVE else self.kinds[i]
            if kind == "G" or (kind == "E" and width > 0):
                self.row_upper[i] = _shifted(self.row_lower[i], abs(width))
            elif kind != "N":
                self.row_lower[i] = _shifted(self.row_upper[i], -abs(width))

    def read_bounds(self, section: Section) -> None:
        for fields in self.records(section):
            kind = fields[0].upper()
            if kind in ("SC", "SI"):
                raise not_linear("semi-continuous variables")
            vector, name, token = self.bound_fields(kind, fields)
            if not self.in_first_vector(section, vector):
                continue
            if kind in ("BV", "LI", "UI"):
                require_relax(self.relax)
            if kind in _VALUELESS_BOUNDS:
                low, high = (ZERO, ONE) if kind == "BV" else (-INFINITY, INFINITY)
            else:
                low = high = self.numerals.extended(token)
            if kind not in ("UP", "UI", "PL"):
                self.lower[name] = as_bound(low, -1)
            if kind not in ("LO", "LI", "MI"):
                self.upper[name] = as_bound(high, +1)

    def bound_fields(self, kind: str, fields: list[str]) -> tuple[str | None, str, str]:
        """Return the set, the column and the value. The first and the last may be missing."""
        if kind not in _BOUNDS:
            raise _unexpected(fields, f"a bound type ({', '.join(sorted(_BOUNDS))})")
        if len(fields) > 4 and fields[4][0] == "$":
            del fields[4:]
        if kind in _VALUELESS_BOUNDS and (
            len(fields) == 2
            or (len(fields) == 3 and (fields[2] in self.columns or fields[1] not in self.columns))
        ):
            fields.append("")
        if len(fields) not in (3, 4):
            raise _unexpected(fields, "a bound's type, set, column and value")
        if fields[-2] not in self.columns:
            if fields[-1] in self.columns:
                raise InputError(f"the {kind} bound of {reprlib.repr(fields[-1])} has no value")
            raise InputError(f"unknown column {reprlib.repr(fields[-2])}")
        return fields[1] if len(fields) == 4 else None, fields[-2], fields[-1]

    def settle_default_bounds(self) -> None:
        """Apply the two conventions that depend on which bounds the file leaves out."""
        lower, upper, names = self.lower, self.upper, list(self.columns)
        spans = zip(self.marks[::2], [*self.marks[1::2], len(names)], strict=False)
        integers = [name for start, end in spans for name in names[start:end]]
        if binary := [name for name in integers if name not in lower and name not in upper]:
            upper.update(dict.fromkeys(binary, ONE))
            self.source.caution(f"{_some(binary)}: an integer column with no bounds lies in [0, 1]")
        if freed := [k for k, high in upper.items() if high and high < 0 and k not in lower]:
            lower.update(dict.fromkeys(freed))
            self.source.caution(
                f"{_some(freed)}: a negative UP bound with no lower bound "
                "makes the lower bound -infinity, not 0"
            )

    def problem(self) -> LinearProgram:
        self.settle_default_bounds()
        self.numerals.report(self.source)
        costs = [column.pop(_OBJECTIVE, ZERO) for column in self.columns.values()]
        entries: list[Entries] = []
        for j, column in enumerate(self.columns.values()):
            if j % 1024 == 0:
                checkpoint()
            nonzeros = (
                column.items() if all(column.values()) else (e for e in column.items() if e[1])
            )
            entries.append(tuple(sorted(nonzeros)))
            column.clear()
        return LinearProgram(
            costs,
            SparseMatrix(len(self.kinds), tuple(entries)),
            self.row_lower,
            self.row_upper,
            [self.lower.get(name, ZERO) for name in self.columns],
            list(map(self.upper.get, self.columns)),
            self.maximize,
            self.offset,
            [name for name, i in self.rows.items() if i != _OBJECTIVE],
            self.columns,
            name=self.name,
        )


def _is_comment(line: str, fields: list[str]) -> bool:
    """A name may begin with a star, so an indented comment needs a space after its own."""
    return line[0] == "*" or fields[0] == "*"


def _shifted(bound: Bound, width: Extended) -> Bound:
    return None if bound is None or type(width) is float else bound + width


def _unexpected(fields: list[str], wanted: str) -> InputError:
    if len(fields) == 1:
        return InputError(f"{reprlib.repr(fields[0])} is neither a known section nor {wanted}")
    return InputError(f"expected {wanted}, not {reprlib.repr(' '.join(fields))}")


def _some(names: list[str]) -> str:
    return f"column {names[0]!r}" + (f" and {len(names) - 1:,} more" if names[1:] else "")
