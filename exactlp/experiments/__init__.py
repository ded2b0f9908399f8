"""Experiments that scale: many problems by many methods, into one tidy table.

>>> from exactlp.instances import running_example
>>> [row["objective"] for row in sweep(running_example(), "simplex")]
[mpq(6,1)]
"""

from exactlp.experiments.driver import sweep
from exactlp.experiments.table import Table

__all__ = ["Table", "sweep"]
