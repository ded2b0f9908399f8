"""The polyhedra of cddlib and lrs."""

import io

import pytest
from hypothesis import given

import exactlp as xl
from tests.brute_force import half_spaces, small_programs
from tests.formats.samples import EVERY_KIND, parse, refusal, written

MATRIX = "begin\n 2 3 rational\n 1 -1/2 0\n 3 1 -1\nend\n"


def test_linearity_and_objective():
    assert parse(f"a name\nH-representation\nlinearity 1 2\n{MATRIX}maximize\n 7 1 0\n") == (
        xl.LinearProgram(
            [1, 0], [["-1/2", 0], [1, -1]], [-1, -3], [None, -3], None, maximize=True, offset=7
        )
    )


def test_the_options_of_lrs():
    lp = parse("nonnegative\n" + MATRIX.replace(" 2 3", "***** 3") + "minimize 0 1 2\nincidence")
    assert (lp.shape, lp.lower, lp.c) == ((2, 2), (0, 0), (1, 2))


def test_a_title_may_hold_any_words():
    assert parse("equality of parts, to begin with\n" + MATRIX) == parse(MATRIX)


@given(small_programs())
def test_writing_keeps_the_polyhedron_and_the_objective(lp):
    back = parse(written(lp, "ine"))
    assert sorted(half_spaces(back)) == sorted(half_spaces(lp))
    assert (back.c, back.offset, back.maximize) == (lp.c, lp.offset, lp.maximize)


def test_what_the_format_lacks_is_said():
    with pytest.warns(xl.ExactLPWarning, match="one row for each finite bound"):
        xl.write(EVERY_KIND, io.StringIO(), "ine")
    with pytest.warns(xl.ExactLPWarning, match="no names"):
        xl.write(parse(MATRIX).replace(column_names=["p", "q"]), io.StringIO(), "ine")


def test_cddlib_reads_the_rows_as_we_do():
    cdd = pytest.importorskip("cdd.gmp")
    lines = written(xl.instances.running_example(), "ine").split("rational")[1].split("end")[0]
    rows = [list(map(int, line.split())) for line in lines.strip().splitlines()]
    matrix = cdd.matrix_from_array(rows, rep_type=cdd.RepType.INEQUALITY)
    points = cdd.copy_generators(cdd.polyhedron_from_matrix(matrix)).array
    assert sorted(points) == [[1, 0, 0], [1, 0, 2], [1, 2, 0], [1, 4, 2]]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("V-representation\n" + MATRIX, 1, "V-representation"),
        ("linearity 1 3\n" + MATRIX, 1, "names row 3"),
        (MATRIX.replace("2 3", "3 3"), 5, "promises 3 rows"),
        (MATRIX.replace("2 3", "1000000000 3"), 2, "past the limit"),
        ("begin\n 0 9000000 integer\nend", 3, "no row has them"),
        (MATRIX.replace(" 0\n", "\n"), 5, "left over"),
        (MATRIX.replace("rational", "complex"), 2, "expected integer"),
        (MATRIX.replace("-1/2", "0,5"), 3, "no commas"),
        (MATRIX.removesuffix("\nend\n"), 4, "cut short"),
        (MATRIX + "maximize 0 1", 6, "cut short"),
        (MATRIX + "maximize 0 1 2 3", 6, "more than 3 numbers"),
        (MATRIX + "maxim", 6, "cut short"),
    ],
    ids=lambda value: "" if "\n" in str(value) else None,
)
def test_a_fault_is_named_with_its_line(text, line, cause):
    error = refusal(text)
    assert cause in error.cause
    assert error.line == line
