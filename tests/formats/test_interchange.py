"""One model with every kind of row and bound, passed to and from other programs."""

import re

import pytest

import exactlp as xl
from tests.formats.samples import EVERY_KIND, highs, quietly, tool

EXTENSIONS = pytest.mark.parametrize("extension", ["lp", "mps"])
GLPK_FLAGS = {"lp": "--lp", "mps": "--freemps", "fixed-mps": "--mps"}


@pytest.fixture(params=[True, False], ids=["max", "min"])
def lp(request):
    return EVERY_KIND.replace(maximize=request.param)


def optimum(lp):
    result = xl.solve(lp)
    assert result.status == "optimal"
    return result.objective


def floats(values):
    return [None if value is None else float(value) for value in values]


def rows_of(lp, variables):
    """The sum and the bounds of each row that has entries, in a modelling library's terms."""
    sides = zip(lp.A.rows, floats(lp.row_lower), floats(lp.row_upper), strict=True)
    return [
        (low, sum(float(a) * variables[j] for j, a in row), high) for row, low, high in sides if row
    ]


@EXTENSIONS
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_from_pulp(lp, extension, tmp_path):
    pulp = pytest.importorskip("pulp")
    model = pulp.LpProblem("model", pulp.LpMaximize if lp.maximize else pulp.LpMinimize)
    x = list(map(model.add_variable, lp.column_names, floats(lp.lower), floats(lp.upper)))
    model += pulp.lpDot(floats(lp.c), x)
    for low, total, high in rows_of(lp, x):
        if low is not None:
            model += total == low if low == high else total >= low
        if high not in (None, low):
            model += total <= high
    path = tmp_path / f"p.{extension}"
    (model.writeLP if extension == "lp" else model.writeMPS)(str(path))
    assert optimum(quietly(xl.read, path)) == optimum(lp) - lp.offset  # PuLP writes no constant


@EXTENSIONS
def test_from_pyomo(lp, extension, tmp_path):
    pyomo = pytest.importorskip("pyomo.environ")
    model = pyomo.ConcreteModel()
    bounds = list(zip(floats(lp.lower), floats(lp.upper), strict=True))
    model.x = pyomo.Var(range(len(lp.c)), bounds=lambda _, j: bounds[j])
    model.goal = pyomo.Objective(
        expr=sum(c * model.x[j] for j, c in enumerate(floats(lp.c))) + float(lp.offset),
        sense=pyomo.maximize if lp.maximize else pyomo.minimize,
    )
    model.rows = pyomo.ConstraintList()
    for row in rows_of(lp, model.x):
        if row[0] is not None or row[2] is not None:
            model.rows.add(row)
    model.write(str(tmp_path / f"p.{extension}"), io_options={"symbolic_solver_labels": True})
    assert optimum(xl.read(tmp_path / f"p.{extension}")) == optimum(lp)


@EXTENSIONS
@pytest.mark.parametrize("format", ["lp", "mps", "fixed-mps"])
def test_to_highs_and_back(lp, format, extension, tmp_path):
    ours, theirs = tmp_path / f"ours.{format[-3:]}", tmp_path / f"theirs.{extension}"
    names = ["a b", "inflow", "1st", "x[1]", "é", "RHS", "free"]
    quietly(xl.write, lp.replace(column_names=names), ours, format)
    solver = highs(ours)
    assert solver.getObjectiveValue() == pytest.approx(float(optimum(lp)))
    solver.writeModel(str(theirs))
    assert optimum(xl.read(theirs)) == optimum(lp)


@pytest.mark.parametrize("format", GLPK_FLAGS)
def test_to_glpk(lp, format, tmp_path):
    if format != "lp":  # in MPS, GLPK knows no sense, and gives the constant the opposite sign
        lp = lp.replace(maximize=False, offset=0, c=[lp.sense * cost for cost in lp.c])
    quietly(xl.write, lp, tmp_path / "p", format)
    tool("glpsol", GLPK_FLAGS[format], tmp_path / "p", "-o", tmp_path / "report")
    found = re.search(r"OPTIMAL\nObjective: +\S+ = (\S+)", (tmp_path / "report").read_text())
    assert float(found[1]) == pytest.approx(float(optimum(lp)))


@pytest.mark.parametrize("flag", ["--wlp", "--wmps", "--wfreemps"])
def test_from_glpk(lp, flag, tmp_path):
    xl.write(lp.replace(maximize=False, offset=0), tmp_path / "p.mps")
    sense = "--max" if lp.maximize else "--min"
    tool("glpsol", "--freemps", tmp_path / "p.mps", sense, "--check", flag, tmp_path / "theirs")
    back = xl.read(tmp_path / "theirs")
    if flag != "--wlp":  # GLPK's MPS files record no sense at all
        back = back.replace(maximize=lp.maximize)
    assert optimum(back) == optimum(lp) - lp.offset
