"""Files with listed answers: our own awkward cases, and the test files of other solvers."""

import csv
from pathlib import Path

import pytest

import exactlp as xl
from tests.formats.samples import parse, quietly, written
from tests.public_data import assert_matches, data_file, listed

CASES = Path(__file__).parent / "cases"
TABLE = list(csv.DictReader((CASES / "expected.tsv").read_text().splitlines(), delimiter="\t"))


@pytest.mark.parametrize("expected", TABLE, ids=lambda row: row["file"])
def test_awkward_case(expected):
    assert_matches(xl.solve(quietly(xl.read, CASES / expected["file"])), expected)


@pytest.mark.parametrize(("path", "expected"), listed("formats"))
def test_file_of_another_solver(path, expected):
    if expected["status"] == "refused":
        with pytest.raises(xl.FormatError, match=r"line \d+: .*(not supported|not a number)"):
            xl.read(path, relax=True)
    else:
        assert_matches(xl.solve(quietly(xl.read, path, relax=True)), expected)


@pytest.mark.parametrize(("path", "expected"), listed("ine"))
def test_polyhedron_of_cddlib_reads_back_equal(path, expected):
    lp = xl.read(path)
    assert lp.A.nonzeros
    assert parse(written(lp, "ine")) == lp


@pytest.mark.parametrize("format", ["mps", "fixed-mps", "lp"])
@pytest.mark.parametrize("name", ["boeing2", "e226", "forplan"])
def test_netlib_problem_reads_back_equal(name, format):
    lp = xl.read(data_file(f"netlib/{name}.mps.gz"))
    assert parse(written(lp, format)) == lp
