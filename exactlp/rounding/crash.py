"""A first basis for the crossover, made of variables that the point leaves off their bounds."""

from typing import Any

import numpy as np

from exactlp.base.clock import checkpoint
from exactlp.rounding.factor import Indices, Mask

_THRESHOLD = 0.1


def triangular_basis(M: Any, wanted: Mask) -> Indices:
    """Return a basis of M = [A, -I] with as many wanted variables as need no elimination.

    A row keeps its own variable if that is wanted. Of the rest of the matrix, a row or a column
    with a single entry is peeled off, again and again, unless that entry is small beside those it
    would eliminate. Rows that are left keep their own variables too, until the pushes replace them.
    """
    m = M.shape[0]
    n = M.shape[1] - m
    rows, columns = np.flatnonzero(~wanted[n:]), np.flatnonzero(wanted[:n])
    entries = abs(M[:, columns][rows]).tocoo()
    # A bipartite graph, whose nodes are the rows and then the columns.
    edges: list[dict[int, float]] = [{} for _ in range(len(rows) + len(columns))]
    ends = zip(entries.row.tolist(), (entries.col + len(rows)).tolist(), strict=True)
    for (i, j), size in zip(ends, entries.data.tolist(), strict=True):
        edges[i][j] = edges[j][i] = size
    basic = np.arange(n, n + m)
    singles = [node for node, near in enumerate(edges) if len(near) == 1]
    for node in singles:  # The list grows as it is read.
        checkpoint()
        if len(edges[node]) != 1:
            continue
        [(other, size)] = edges[node].items()
        if size > _THRESHOLD * max(edges[other].values()):
            basic[rows[min(node, other)]] = columns[max(node, other) - len(rows)]
            for neighbour in edges[other]:
                del edges[neighbour][other]
                if len(edges[neighbour]) == 1:
                    singles.append(neighbour)
            edges[other] = {}
    return basic
