"""Block triangular form: singletons peeled off, and the rest split into diagonal blocks."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import TypeAlias

from exactlp.linalg.lu import SingularError

Pattern: TypeAlias = Mapping[int, Sequence[tuple[int, object]]]
"""The (row, value) pairs of each column of a square matrix. Only the rows matter here."""
Block: TypeAlias = tuple[list[int], list[int]]
"""The rows and the columns of a diagonal block."""


def peel(pattern: Pattern) -> tuple[list[tuple[int, int]], Block, list[tuple[int, int]]]:
    """Return the (row, column) singletons to solve first, the nucleus, and those to solve last.

    >>> rows = {0: [0, 1], 1: [1, 2], 2: [1, 2, 3], 3: [3]}
    >>> peel({j: [(i, 1) for i in rows[j]] for j in rows})
    ([(0, 0)], ([1, 2], [1, 2]), [(3, 3)])
    """
    transposed: dict[int, list[tuple[int, object]]] = defaultdict(list)
    for j, entries in pattern.items():
        entry = j, None
        for i, _ in entries:
            transposed[i].append(entry)
    if len(transposed) != len(pattern):
        raise SingularError
    column_counts = {j: len(rows) for j, rows in pattern.items()}
    row_counts = {i: len(columns) for i, columns in transposed.items()}
    last = _singletons(pattern, column_counts, transposed, row_counts)
    first = _singletons(transposed, row_counts, pattern, column_counts)
    return first, (list(row_counts), list(column_counts)), [(i, j) for j, i in reversed(last)]


def _singletons(
    lines: Pattern, counts: dict[int, int], crossing: Pattern, crossing_counts: dict[int, int]
) -> list[tuple[int, int]]:
    """Strike out each line with one entry left, and the line that crosses it there."""
    found = []
    queue = [line for line, count in counts.items() if count < 2]
    for line in queue:
        if not counts.pop(line):
            raise SingularError
        for partner, _ in lines[line]:
            if partner in crossing_counts:
                break
        del crossing_counts[partner]
        found.append((line, partner))
        for other, _ in crossing[partner]:
            if other in counts:
                counts[other] = count = counts[other] - 1
                if count == 1:
                    queue.append(other)
    return found


def diagonal_blocks(pattern: Pattern, nucleus: Block) -> list[Block]:
    """Split a nucleus into irreducible blocks, in the order in which they can be solved."""
    from graphlib import TopologicalSorter

    import numpy as np
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components, maximum_bipartite_matching

    rows, columns = nucleus
    place = {i: k for k, i in enumerate(rows)}
    lines = [[place[i] for i, _ in pattern[j] if i in place] for j in columns]
    starts = np.cumsum([0, *map(len, lines)], dtype=np.int32)
    indices = np.array([k for line in lines for k in line], np.int32)
    ones, shape = np.ones(len(indices)), (len(rows), len(rows))
    owner = maximum_bipartite_matching(csr_array((ones, indices, starts), shape), perm_type="row")
    if (owner < 0).any():
        raise SingularError
    # An edge runs from each column to the columns whose matched rows it appears in.
    graph = csr_array((ones, owner[indices], starts), shape)
    count, labels = connected_components(graph, connection="strong")
    blocks: list[Block] = [([], []) for _ in range(count)]
    for i, k, label in zip(rows, owner.tolist(), labels[owner].tolist(), strict=True):
        blocks[label][0].append(i)
        blocks[label][1].append(columns[k])
    sources, targets = np.repeat(labels, np.diff(starts)), labels[owner[indices]]
    between = sources != targets
    order: TopologicalSorter[int] = TopologicalSorter(dict.fromkeys(range(count), ()))
    for source, target in zip(sources[between].tolist(), targets[between].tolist(), strict=True):
        order.add(target, source)
    return [blocks[label] for label in order.static_order()]
