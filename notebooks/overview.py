"""Draw docs/images/overview.png: five methods, and the one exact vertex that they all prove."""

from pathlib import Path

import matplotlib.pyplot as plt

import exactlp as xl
from exactlp import plot

HERE = Path(__file__).resolve().parent
PROBLEM = xl.LinearProgram(
    [3, 4],
    [[-2, 3], [1, 7], [5, 4], [4, -1], [2, -5]],
    row_upper=[6, 29, 41, 25, 8],
    maximize=True,
    column_names=["x", "y"],
)
INSIDE = {"start": ["1/2", "1/2"], "stop": "proposition"}
METHODS = {
    "simplex": ("simplex", {"rule": "bland"}),
    "affine scaling": ("affine", INSIDE | {"step": "2/3"}),
    "Karmarkar": ("karmarkar", INSIDE),
    "path following": ("path-following", INSIDE),
    "ellipsoid method": ("ellipsoid", {"stop": "proposition"}),
}


def draw():
    runs = {name: xl.solve(PROBLEM, m, trace=True, **more) for name, (m, more) in METHODS.items()}
    (vertex,) = {run.x for run in runs.values()}
    (optimum,) = {run.objective for run in runs.values()}

    figure, (left, right) = plt.subplots(1, 2, figsize=(11, 4.3), width_ratios=[8, 5])
    plot.region(PROBLEM, ax=left, window=[(-0.4, 8.4), (-0.4, 5.2)])
    for k, (name, run) in enumerate(runs.items()):
        if run.method not in ("simplex", "ellipsoid"):
            plot.gap(run, ax=right, color=f"C{k}", label=name, marker="")
        if run.method == "ellipsoid":
            near = [step for step in run.trace if step.log_volume < 1.5][3:12:3]
            plot.khachiyan_ellipsoids(near, ax=left, color=f"C{k}", label=name)
        else:
            plot.path(run, ax=left, color=f"C{k}", label=name, linewidth=1.8)
    plot.path([vertex], ax=left, marker="*", markersize=15, color="black", zorder=5)
    left.annotate(
        f"x = {vertex['x']}, y = {vertex['y']}\nmaximum {optimum}, certified",
        [float(value) for value in vertex],
        xytext=(6.8, 4.75),
        ha="center",
        va="center",
        bbox={"boxstyle": "round", "facecolor": "white", "edgecolor": "0.6"},
        arrowprops={"arrowstyle": "-", "color": "0.4"},
    )
    left.set(aspect="equal", title="Five methods, one exact vertex")
    left.legend(loc="upper left", ncols=2)

    bound = -2 * xl.bit_size(PROBLEM)
    right.axhline(bound, color="0.4", linestyle=":")
    words = "below $2^{-2L}$, rounding must find the optimum"
    right.text(0.16, bound - 16, words, size=9, transform=right.get_yaxis_transform())
    right.set(title="Interior methods, far past the reach of doubles", ylim=(1.15 * bound, 8))
    right.legend(loc="upper right")
    return figure


if __name__ == "__main__":
    with plt.rc_context(fname=HERE / "matplotlibrc"):
        draw().savefig(
            HERE.parent / "docs/images/overview.png", dpi=130, metadata={"Software": None}
        )
