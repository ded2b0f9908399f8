"""What is drawn is the region: its edges, its open sides, and the traces over it."""

import subprocess
import sys

import matplotlib.pyplot as plt
import numpy as np
import pytest

import exactlp as xl
from exactlp import plot

FIGURE_1 = xl.instances.running_example()


def drawn(ax, kind):
    data = [line.get_data_3d() if ax.name == "3d" else line.get_data() for line in ax.lines]
    return {
        tuple(sorted(zip(*columns, strict=True)))
        for line, columns in zip(ax.lines, data, strict=True)
        if line.get_gid() == kind
    }


def area(ax):
    x, y = ax.patches[0].get_xy().T
    return abs(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2


def test_figure_1_has_its_four_edges_and_its_area():
    ax = plot.region(FIGURE_1)
    assert drawn(ax, "edge") == {
        ((0, 0), (2, 0)),
        ((2, 0), (4, 2)),
        ((0, 2), (4, 2)),
        ((0, 0), (0, 2)),
    }
    assert not drawn(ax, "open edge")
    assert area(ax) == 6


def test_an_unbounded_region_is_dotted_where_the_window_cuts_it():
    ax = plot.region(xl.LinearProgram([1, 1], [[1, 2]], row_lower=2), window=[(0, 4), (-1, 3)])
    assert drawn(ax, "edge") == {((0, 1), (0, 3)), ((0, 1), (2, 0)), ((2, 0), (4, 0))}
    assert drawn(ax, "open edge") == {((0, 3), (4, 3)), ((4, 0), (4, 3))}
    assert drawn(ax, "vertices") == {((0, 1), (2, 0))}
    assert area(ax) == 11


def test_a_cube_has_twelve_edges_and_an_orthant_three():
    cube = plot.region(xl.instances.epsilon_cube(3))
    assert (len(drawn(cube, "edge")), len(cube.collections)) == (12, 6)
    orthant = plot.region(xl.LinearProgram([1, 1, 1]))
    assert (len(drawn(orthant, "edge")), len(drawn(orthant, "open edge"))) == (3, 6)


def test_a_strip_has_no_vertex_but_is_in_view():
    ax = plot.region(xl.LinearProgram([0, 0], [[1, 1]], 100, 101, lower=None))
    assert (len(drawn(ax, "edge")), drawn(ax, "vertices")) == (2, set())


@pytest.mark.parametrize("n", [2, 3])
def test_thin_and_empty_regions(n):
    point = plot.region(xl.LinearProgram([1] * n, lower=1, upper=1))
    assert drawn(point, "vertices") == {((1,) * n,)}
    flat = plot.region(xl.LinearProgram([1] * n, [[1] * n], 1, 1))
    assert len(drawn(flat, "edge")) == n * (n - 1) // 2
    empty = plot.region(xl.LinearProgram([1] * n, [[1] * n], row_upper=-1))
    assert [text.get_text() for text in empty.texts] == ["no feasible point"]


def test_traces_are_drawn_on_the_given_axes_and_named():
    _, ax = plt.subplots()
    result = xl.solve(FIGURE_1, "simplex", rule="dantzig", trace=True)
    assert plot.region(FIGURE_1, result, ax=ax) is ax
    assert ax.lines[-1].get_xydata().tolist() == [[0, 0], [2, 0], [4, 2]]
    assert [text.get_text() for text in ax.get_legend().texts] == ["simplex"]


def test_the_window_follows_a_near_point_and_not_a_far_one():
    assert 7 < plot.region(FIGURE_1, [[7, 1], [10**9, 1]]).get_xlim()[1] < 10


def test_a_name_is_not_read_as_a_formula():
    ax = plot.region(FIGURE_1.replace(column_names=[r"$\nonsense{$", "y"]))
    ax.figure.canvas.draw()  # an unescaped name raises here
    assert "nonsense" in ax.get_xlabel()


def test_short_names_of_line_properties_override_the_defaults():
    line = plot.central_path(FIGURE_1, c="red", ls=":").lines[0]
    assert (line.get_color(), line.get_linestyle()) == ("red", ":")


def outline(ax):
    line = ax.lines[0]
    points = np.transpose(line.get_data_3d() if ax.name == "3d" else line.get_data())
    return points[~np.isnan(points[:, 0])]


@pytest.mark.parametrize(
    ("lp", "centre"),
    [
        (FIGURE_1, [3.5, 1.8]),
        (xl.instances.epsilon_cube(3), [0.25, 0.5, 0.25]),
    ],
)
def test_dikins_outline_is_on_the_ellipsoid(lp, centre):
    H = np.array(xl.interior.DikinEllipsoid(lp, centre).H, dtype=float)
    d = outline(plot.dikin_ellipsoids(lp, [centre])) - centre
    assert np.einsum("ki,ij,kj->k", d, H, d) == pytest.approx(1)


def test_dikins_ellipsoid_keeps_to_an_equality():
    lp = xl.LinearProgram([1, 1, 1], [[1, 1, 1]], 3, 3)
    points = outline(plot.dikin_ellipsoids(lp, [[1, 1, 1]]))
    assert points.sum(axis=1) == pytest.approx(3)
    assert np.linalg.norm(points - 1, axis=1).max() == pytest.approx(1)


def test_khachiyans_outline_is_the_traced_ellipsoid():
    step = xl.solve(xl.instances.epsilon_cube(3), "ellipsoid", trace=True).trace[3]
    inverse = np.linalg.inv(np.array(step.ellipsoid.matrix(), dtype=float))
    d = outline(plot.khachiyan_ellipsoids([step])) - np.array(step.x, dtype=float)
    assert np.einsum("ki,ij,kj->k", d, inverse, d) == pytest.approx(1)
    assert plot.khachiyan_ellipsoids([step], variables=["x3", 0]).get_xlabel() == "x3"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: plot.region(xl.instances.diet()), "2 or 3 variables, but the problem has 4"),
        (lambda: plot.region("diet.lp"), "expected a LinearProgram"),
        (lambda: plot.region(FIGURE_1, xl.solve(FIGURE_1, "simplex")), "trace=True"),
        (lambda: plot.region(FIGURE_1, [[1, 2, 3]]), "the problem's 2 variables"),
        (lambda: plot.region(FIGURE_1, window=[(0, 1)]), "2 pairs"),
        (lambda: plot.region(FIGURE_1, window=[(0, 1), (1, 1)]), r"window\[1\]"),
        (lambda: plot.region(xl.LinearProgram([1, 1], upper="1e400")), "too large to draw"),
        (lambda: plot.region(xl.LinearProgram([1] * 3), ax=plt.gca()), "projection='3d'"),
        (lambda: plot.region(FIGURE_1, ax=plt.figure()), "must be matplotlib axes"),
        (lambda: plot.path([]), "empty"),
        (lambda: plot.path([[1, 2], [1]]), r"trace\[1\] has 1 entries"),
        (lambda: plot.path([[1, 2, 3, 4]]), "pass variables="),
        (lambda: plot.path([[1, 2]], variables=[0, "z"]), "no variable 'z'"),
        (lambda: plot.khachiyan_ellipsoids([[1, 2]]), "method 'ellipsoid'"),
        (lambda: plot.dikin_ellipsoids(FIGURE_1, [[0, 1]]), "centre"),
        (
            lambda: plot.dikin_ellipsoids(FIGURE_1.replace(A=[[0, 1]] * 2, lower=None), [[1, 1]]),
            "holds a line",
        ),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(xl.InputError, match=message):
        call()


def test_without_matplotlib_the_message_names_the_extra():
    script = (
        "import sys; sys.modules['matplotlib'] = None; import exactlp.plot as p; p.path([[0, 0]])"
    )
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "exactlp[plot]" in ended.stderr.splitlines()[-1]
