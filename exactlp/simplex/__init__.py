"""The exact revised simplex method, primal and dual."""

from exactlp.simplex.dictionary import Dictionary
from exactlp.simplex.driver import find_duals, repair, solve_dual, solve_primal
from exactlp.simplex.records import Cycle, PivotStep
from exactlp.simplex.rules import RULES
from exactlp.simplex.tableau import Tableau

__all__ = [
    "RULES",
    "Cycle",
    "Dictionary",
    "PivotStep",
    "Tableau",
    "find_duals",
    "repair",
    "solve_dual",
    "solve_primal",
]
