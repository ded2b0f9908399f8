"""Exact sparse linear algebra."""

from exactlp.linalg.basis_system import BasisSystem
from exactlp.linalg.factorization import Factorization
from exactlp.linalg.lu import SingularError, SparseLU
from exactlp.linalg.sparse_vector import SparseVector

__all__ = ["BasisSystem", "Factorization", "SingularError", "SparseLU", "SparseVector"]
