"""Cuts hypergraphs in two with Mt-KaHyPar, for d4's cutsets."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

from modalsat.errors import UsageError
from modalsat.tuning import PARTITION_IMBALANCE


@cache
def bisector() -> Callable[[int, list[list[int]]], list[int]]:
    """A function from a number of nodes, and edges, to each node's side. Few edges have nodes on both sides."""
    try:
        import mtkahypar
    except ImportError:
        raise UsageError("--partition needs Mt-KaHyPar; install modalsat's extra 'partition'") from None
    library = mtkahypar.initialize(1, False)
    context = library.context_from_preset(mtkahypar.PresetType.DETERMINISTIC)
    context.set_partitioning_parameters(2, PARTITION_IMBALANCE, mtkahypar.Objective.CUT)
    context.logging = False

    def bisect(node_count: int, edges: list[list[int]]) -> list[int]:
        hypergraph = library.create_hypergraph(context, node_count, len(edges), edges)
        return list(hypergraph.partition(context).get_partition())

    return bisect
