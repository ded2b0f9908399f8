"""A case is a problem, a method and its options. It is held against an independent method."""

import warnings
from dataclasses import dataclass

from hypothesis import strategies as st

import exactlp as xl
from exactlp import strategies
from exactlp.simplex import RULES, Cycle

HANG_SECONDS = 60
NEVER_CYCLE = (None, "devex", "bland", "lexicographic", "random-edge")
INTERIOR = ("affine", "karmarkar", "path-following")
METHODS = ("auto", "simplex", "dual-simplex", "ellipsoid", *INTERIOR, "round_to_vertex")

PROBLEMS = strategies.adversarial_programs()
STARTS = strategies.near_boundary_starts()
# Iterating down to 2^-2L is for small L.
TINY = strategies.linear_programs(max_rows=2, max_columns=2) | strategies.degenerate_programs(
    max_rows=2, max_columns=2
)
CUBES = strategies.disguised_cubes(max_dimension=3)
ONE_IN_TEN = st.sampled_from([False] * 9 + [True])
NOISES = st.sampled_from([0, 1e-13, -1e-9, 1e-6, -1e-3, 0.5, -7])
OPTIONS = {
    "rule": st.sampled_from([None, *RULES]),
    "seed": st.integers(0, 99),
    "cut": st.sampled_from(["deep", "deep", "central"]),
    "precision": st.sampled_from([None] * 14 + [24, 128]),
    "step": st.sampled_from([None] * 8 + ["2/3", "99/100"]),
}
TAKEN = {
    **dict.fromkeys(["simplex", "dual-simplex"], ("rule", "seed")),
    "ellipsoid": ("cut", "precision"),
    **dict.fromkeys(INTERIOR, ("precision", "step")),
}


@dataclass(frozen=True, repr=False)
class Case:
    problem: xl.LinearProgram
    method: str
    options: dict

    def run(self):
        call = xl.round_to_vertex if self.method == "round_to_vertex" else self._solve
        with warnings.catch_warnings():
            warnings.simplefilter("error", RuntimeWarning)  # numpy's, about an overflow
            return call(self.problem, time_limit=HANG_SECONDS, **self.options)

    def _solve(self, lp, **options):
        return xl.solve(lp, self.method, **options)

    def fault(self):
        """Return what is wrong, or None."""
        witness = Case(self.problem, "auto" if "simplex" in self.method else "simplex", {})
        answers = []
        for case in (self, witness):
            try:
                result = case.run()
            except Exception as error:
                return f"crash in {case.method}: {type(error).__name__}: {error}"
            if isinstance(result.report, Cycle) and case.options.get("rule") not in NEVER_CYCLE:
                return None
            if "precision" in case.options and "too low" in result.message:
                return None  # a fixed precision is never raised
            if result.status == "limit":
                return f"hang in {case.method}: {result.message}"
            answers.append((result.status.value, result.objective))
        if answers[0] != answers[1]:
            return f"disagreement: {answers[0]}, but {witness.method} says {answers[1]}"
        return None

    def __repr__(self):
        options = "".join(f", {key}={value!r}" for key, value in self.options.items())
        if self.method == "round_to_vertex":
            return f"round_to_vertex({self.problem!r}{options})"
        return f"solve({self.problem!r}, {self.method!r}{options})"


@st.composite
def cases(draw, method):
    options = {name: draw(OPTIONS[name]) for name in TAKEN.get(method, ())}
    options = {name: value for name, value in options.items() if value is not None}
    if method in ("ellipsoid", *INTERIOR) and draw(ONE_IN_TEN):
        options.pop("precision", None)
        return Case(draw(TINY), method, options | {"stop": "proposition"})
    if method in INTERIOR and draw(ONE_IN_TEN):
        lp, start = draw(STARTS)
        if draw(ONE_IN_TEN):
            lp = draw(CUBES)
            start = draw(strategies.near_boundary_points(lp))
        return Case(lp, method, options | {"start": list(map(str, start))})
    lp = draw(PROBLEMS)
    if method == "round_to_vertex":
        near = xl.solve(lp, "dual-simplex")
        options["x"] = [float(v) + draw(NOISES) for v in near.x or [0] * len(lp.c)]
        if near.duals is not None and draw(st.booleans()):
            options["y"] = [float(v) + draw(NOISES) for v in near.duals]
    return Case(lp, method, options)
