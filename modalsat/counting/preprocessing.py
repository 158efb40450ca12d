"""pmc (Lagniez and Marquis, AAAI 2014) and B+E (Lagniez, Lonca and Marquis, IJCAI 2016).

Each step is native, and stops when it has had its share of work.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence

from modalsat._native import Cnf, Limits

# B+E comes before the gates and vivification, which blur the circuit that it would have peeled from its outputs.
_FOR_COUNTING = (
    *("backbone", "equivalences", "definability", "elimination", "gates", "equivalences", "vivification"),
    *("definability", "elimination", "equivalences", "vivification"),
)
_FOR_COMPILING = (
    *("backbone", "equivalences", "elimination", "equivalences", "vivification"),
    *("elimination", "vivification"),
)


def keep_count(cnf: Cnf, disabled: Collection[str], limits: Limits) -> None:
    """Simplifies, keeping only the number of assignments to the shown variables."""
    _run(cnf, _FOR_COUNTING, disabled, limits, keeps_shown=False, growth=0)


def keep_assignments(cnf: Cnf, disabled: Collection[str], limits: Limits, growth: int = 0) -> None:
    """Simplifies, keeping the assignments to the shown variables themselves."""
    _run(cnf, _FOR_COMPILING, disabled, limits, keeps_shown=True, growth=growth)


def _run(
    cnf: Cnf, order: Sequence[str], disabled: Collection[str], limits: Limits, keeps_shown: bool, growth: int
) -> None:
    steps: dict[str, Callable[[Limits], None]] = {
        "backbone": cnf.fix_backbone,
        "equivalences": lambda limits: cnf.merge_equivalences(keeps_shown, limits),
        "gates": cnf.replace_gates,
        "vivification": cnf.vivify,
        "definability": cnf.find_defined,
        "elimination": lambda limits: cnf.eliminate(growth, limits),
    }
    for name in order:
        if name not in disabled:
            steps[name](limits)
