"""The MPS reader, for the free and the fixed format."""

import re
import reprlib
from collections.abc import Callable, Container, Iterator
from itertools import repeat, takewhile

from exactlp.base.errors import FormatError, InputError
from exactlp.base.numbers import ONE, ZERO, Bound
from exactlp.base.problem import LinearProgram
from exactlp.formats.mps_columns import OBJECTIVE, Columns
from exactlp.formats.mps_layout import Section, fixed_fields, sections, unexpected
from exactlp.formats.numerals import INFINITY, Extended, Numerals, as_bound
from exactlp.formats.refusals import check_dimension, not_linear, require_relax
from exactlp.formats.source import Source

_SENSES = dict.fromkeys(["MAX", "MAXIMIZE", "MAXIMISE", "MAXIMUM"], True) | dict.fromkeys(
    ["MIN", "MINIMIZE", "MINIMISE", "MINIMUM"], False
)
_PULP_MAXIMIZES = re.compile(r"^[^\S\n]*+\* ?SENSE: ?Max", re.IGNORECASE | re.MULTILINE)
# Under that comment PuLP 4 negates the costs. It differs from PuLP 3 only in writing e0 for e+00.
_PULP_4_NUMBER = re.compile(r"\.[0-9]{12}e(?:[0-9]|-[1-9]\s)", re.IGNORECASE)
_GLPK_HEADER = re.compile(r"\* Problem:.*\n\* Class: ")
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
        self.maximize = self.negated = False
        self.objective_name: str | None = None
        self.offset = ZERO
        self.rows: dict[str, int] = {}
        self.kinds: list[str] = []
        self.row_lower: list[Bound] = []
        self.row_upper: list[Bound] = []
        self.columns = Columns(self.rows, numerals, relax)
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
        split = self.split
        for block in self.source.blocks(section.start, section.end):
            for self.line, line in enumerate(block.split("\n"), self.line + 1):  # noqa: B020
                if (fields := split(line)) and not ("*" in line and _is_comment(line, fields)):
                    yield fields

    def read_preamble(self, section: Section) -> None:
        for fields in self.records(section):
            raise InputError(f"expected NAME or ROWS, not {reprlib.repr(fields[0])}")
        self.maximize = bool(_PULP_MAXIMIZES.search(self.source.text, 0, section.end))
        self.negated = self.maximize and bool(_PULP_4_NUMBER.search(self.source.text))

    def read_name(self, section: Section) -> None:
        self.name = " ".join(self.words(section))

    def read_sense(self, section: Section) -> None:
        sense = " ".join(self.words(section))
        if sense.upper() not in _SENSES:
            raise InputError(f"OBJSENSE must be MAX or MIN, not {reprlib.repr(sense)}")
        self.maximize, self.negated = _SENSES[sense.upper()], False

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
                raise unexpected(fields, "a row's type and name")
            kind, name = fields[0].upper(), fields[1]
            if kind not in ("E", "L", "G", "N"):
                raise InputError(f"unknown row type {reprlib.repr(fields[0])}; use N, L, G or E")
            if name in rows:
                raise InputError(f"row {reprlib.repr(name)} is declared twice")
            if kind == "N" and self.objective_name in (None, name):
                rows[name], self.objective_name = OBJECTIVE, name
            else:
                rows[name] = len(kinds)
                kinds.append(kind)
        check_dimension(len(kinds), "rows")
        if self.objective_name is not None and rows.get(self.objective_name) != OBJECTIVE:
            raise InputError(f"OBJNAME names {self.objective_name!r}, which is not an N row")
        self.row_lower = [ZERO if kind in "GE" else None for kind in kinds]
        self.row_upper = [ZERO if kind in "LE" else None for kind in kinds]

    def read_columns(self, section: Section) -> None:
        for block in self.source.blocks(section.start, section.end):
            if self.split is str.split and self.columns.add_block(block):
                self.line += block.count("\n") + 1
            else:
                for self.line, line in enumerate(block.split("\n"), self.line + 1):  # noqa: B020
                    if (fields := self.split(line)) and not _is_comment(line, fields):
                        self.columns.add_line(line, fields)
            check_dimension(len(self.columns.places), "columns")

    def in_first_vector(self, section: Section, name: str) -> bool:
        """Tell if a line counts. A file may hold several right-hand sides, of which one is used."""
        seen = self.vectors.setdefault(section.keyword, [])
        if name not in seen[-1:]:
            if len(seen) == 1:
                cause = f"only the first {section.keyword} set, {seen[0]!r}, is used, not {name!r}"
                self.source.caution(cause, self.line)
            seen.append(name)
        return name == seen[0]

    def row_values(self, section: Section) -> Iterator[tuple[int, str]]:
        """Yield the rows and tokens of RHS or RANGES."""
        waiting = dict(self.rows)
        vector, counts = None, True
        for fields in self.records(section):
            if len(fields) < 3 or not (fields[1] in waiting and fields[-2] in waiting):
                fields = self.columns.uncommented(fields)
            start = len(fields) % 2
            if len(fields) == 1:
                raise unexpected(fields, "a row and a number")
            if start and fields[0] != vector:
                vector, counts = fields[0], self.in_first_vector(section, fields[0])
            for k in range(start, len(fields), 2):
                if (row := fields[k]) not in self.rows:
                    raise InputError(f"unknown row {reprlib.repr(row)}")
                if counts:
                    if row not in waiting:
                        raise InputError(f"row {reprlib.repr(row)} is in {section.keyword} twice")
                    yield waiting.pop(row), fields[k + 1]

    def read_right_hand_sides(self, section: Section) -> None:
        kinds, extended = self.kinds, self.numerals.extended
        for i, token in self.row_values(section):
            if i == OBJECTIVE:
                self.read_constant(token)
                continue
            value = extended(token)
            if kinds[i] in "GE":
                self.row_lower[i] = as_bound(value, -1)
            if kinds[i] in "LE":
                self.row_upper[i] = as_bound(value, +1)

    def read_constant(self, token: str) -> None:
        self.offset = -self.numerals[token]
        if self.offset and _GLPK_HEADER.match(self.source.text):
            self.source.caution(
                f"the objective's constant is read as minus {token}, as is usual; "
                "GLPK, which wrote this file, means it without the minus",
                self.line,
            )

    def read_ranges(self, section: Section) -> None:
        for i, token in self.row_values(section):
            width = self.numerals.extended(token)
            kind = "N" if i == OBJECTIVE else self.kinds[i]
            if kind == "G" or (kind == "E" and width > 0):
                self.row_upper[i] = _shifted(self.row_lower[i], abs(width))
            elif kind != "N":
                self.row_lower[i] = _shifted(self.row_upper[i], -abs(width))

    def read_bounds(self, section: Section) -> None:
        columns, current, counts = self.columns.places, None, True
        for fields in self.records(section):
            if len(fields) != 4 or fields[0] not in _BOUNDS or fields[2] not in columns:
                fields = _bound_fields(fields, columns)
            kind, vector, name, token = fields
            if vector and vector != current:
                current, counts = vector, self.in_first_vector(section, vector)
            if not counts:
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

    def settle_default_bounds(self) -> None:
        """Apply the two conventions that depend on which bounds the file leaves out."""
        lower, upper, integers = self.lower, self.upper, self.columns.integers()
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
        names = self.columns.places
        c, A = self.columns.costs_and_matrix(len(self.kinds))
        if self.negated:
            c, self.offset = [-cost for cost in c], -self.offset
            self.source.caution(
                "the file looks like PuLP 4's, which negates a maximised objective, so its signs "
                "are restored; an OBJSENSE section makes the costs count as written"
            )
        return LinearProgram(
            c,
            A,
            self.row_lower,
            self.row_upper,
            list(map(self.lower.get, names, repeat(ZERO))),
            list(map(self.upper.get, names)),
            self.maximize,
            self.offset,
            [name for name, i in self.rows.items() if i != OBJECTIVE],
            names,
            name=self.name,
        )


def _bound_fields(fields: list[str], columns: Container[str]) -> list[str]:
    """Return the type, the set, the column and the value, with "" for those that are left out."""
    kind = fields[0].upper()
    if kind in ("SC", "SI"):
        raise not_linear("semi-continuous variables")
    if kind not in _BOUNDS:
        raise unexpected(fields, f"a bound type ({', '.join(sorted(_BOUNDS))})")
    rest = list(takewhile(lambda field: field[0] != "$" or field in columns, fields[1:]))
    if kind in _VALUELESS_BOUNDS and (
        len(rest) == 1 or (len(rest) == 2 and (rest[1] in columns or rest[0] not in columns))
    ):
        rest.append("")
    if len(rest) not in (2, 3):
        raise unexpected(fields, "a bound's type, set, column and value")
    if rest[-2] not in columns:
        if len(rest) == 2 and rest[-1] in columns:
            raise InputError(f"the {kind} bound of {reprlib.repr(rest[-1])} has no value")
        raise InputError(f"unknown column {reprlib.repr(rest[-2])}")
    return [kind, *["", *rest][-3:]]


def _is_comment(line: str, fields: list[str]) -> bool:
    """A name may begin with a star, so an indented comment needs a space after its own."""
    return line[0] == "*" or fields[0] == "*"


def _shifted(bound: Bound, width: Extended) -> Bound:
    return None if bound is None or type(width) is float else bound + width


def _some(names: list[str]) -> str:
    return f"column {names[0]!r}" + (f" and {len(names) - 1:,} more" if names[1:] else "")
