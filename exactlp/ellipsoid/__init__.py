"""Khachiyan's ellipsoid method: with proved bounds, or in doubles with early rounding.

>>> import exactlp as xl
>>> lp = xl.instances.running_example()
>>> result = xl.solve(lp, method="ellipsoid", stop="proposition")
>>> result.objective, result.stats.iterations <= xl.ellipsoid.plan(lp).cuts
(mpq(6,1), True)
"""

# The names imported with ``as`` are for the package's own use, and are not public.
from exactlp.ellipsoid.driver import solve_ellipsoid as solve_ellipsoid
from exactlp.ellipsoid.planning import Plan, plan
from exactlp.ellipsoid.report import EllipsoidReport, Search
from exactlp.ellipsoid.shape import Ellipsoid
from exactlp.ellipsoid.trace import Cut, EllipsoidStep

__all__ = [
    "Cut",
    "Ellipsoid",
    "EllipsoidReport",
    "EllipsoidStep",
    "Plan",
    "Search",
    "plan",
]
