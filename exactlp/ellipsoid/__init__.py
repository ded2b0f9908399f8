"""Khachiyan's ellipsoid method: with proved bounds, or in doubles with early rounding.

>>> import exactlp as xl
>>> lp = xl.instances.running_example()
>>> result = xl.solve(lp, method="ellipsoid", stop="proposition")
>>> result.objective, result.stats.iterations <= xl.ellipsoid.plan(lp).cuts
(mpq(6,1), True)
"""

from exactlp.ellipsoid.driver import solve_ellipsoid
from exactlp.ellipsoid.planning import Plan, plan
from exactlp.ellipsoid.report import Report, Search
from exactlp.ellipsoid.shape import Ellipsoid
from exactlp.ellipsoid.trace import Cut, EllipsoidStep

__all__ = [
    "Cut",
    "Ellipsoid",
    "EllipsoidStep",
    "Plan",
    "Report",
    "Search",
    "plan",
    "solve_ellipsoid",
]
