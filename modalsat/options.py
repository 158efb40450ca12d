"""How a problem is to be solved."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from modalsat._native import SIDE_METHODS, Limits
from modalsat.errors import UsageError
from modalsat.sat.oracle import pysat_name, require_pysat

if TYPE_CHECKING:
    from modalsat.parallel.cluster import Cluster

ENGINES = ("auto", "recar", "mosaic", "cegar", "s5")
STRATEGIES = ("1-to-n", "n-to-1", "dichotomy", "core", "mss", "maxsat")
CALCULI = ("tableau", "axioms")
BOUNDS = ("lazy", "dd", "nm")
# What `auto` adds to the search: simplifications, steps within the search and its SAT solver, and other methods.
TECHNIQUES = (
    *(
        "box-merging",
        "relevance",
        "contradictions",
        "single-worlds",
        "free-atoms",
        "counting",
        "local-search",
        "factoring",
        "set-of-support",
    ),
    *dict.fromkeys(SIDE_METHODS),
)
# These gain nothing measurable: see docs/performance.md.
OFF_BY_DEFAULT = frozenset({"local-search", "factoring"})
DEFAULT_STRATEGY = "1-to-n"


def _require_choice(what: str, value: str, choices: Sequence[str]) -> None:
    if value not in choices:
        raise UsageError(f"unknown {what} {value!r}; choose from {', '.join(choices)}")


def _is_positive(value: float) -> bool:
    from numbers import Real

    return isinstance(value, Real) and value > 0


class Budget(NamedTuple):
    timeout: float | None = None
    memory: float | None = None

    def started(self) -> Limits:
        return Limits(self.timeout, self.memory)


class Evidence(NamedTuple):
    """What is wanted beside the answer."""

    model: bool = False
    minimal: bool = False
    proof: str | None = None  # the file to write it to
    certify: bool = False
    certificate: str | None = None  # the file to write it to, once it is checked

    @property
    def has_model(self) -> bool:
        return bool(self.model or self.minimal)

    @property
    def certifies(self) -> bool:
        return self.certify or self.certificate is not None


class Method(NamedTuple):
    engine: str = "auto"
    backend: str = "builtin"  # the SAT solver
    strategy: str = DEFAULT_STRATEGY
    bound: str = "lazy"
    caching: bool = True
    trace: Callable[[str], None] | None = None
    disabled: frozenset[str] = OFF_BY_DEFAULT
    # For a race: the side methods get most of the time, and the search takes its diamonds in reverse.
    contrary: bool = False
    # For tests: the techniques start at once, and not only when the search is slow.
    eager: bool = False

    @property
    def techniques(self) -> frozenset[str]:
        return frozenset(TECHNIQUES if self.engine == "auto" else ["box-merging"]) - self.disabled


class Parallelism(NamedTuple):
    threads: int = 1
    share: bool = False
    cluster: Cluster | None = None

    @property
    def has_team(self) -> bool:
        """Whether cube-and-conquer workers divide the problem."""
        return self.cluster is not None or (self.share and self.threads > 1)


_GROUPS: dict[str, Any] = {
    "budget": Budget(),
    "evidence": Evidence(),
    "method": Method(),
    "parallelism": Parallelism(),
}
GROUP_OF = {name: group for group, defaults in _GROUPS.items() for name in defaults._fields}


class Options:
    """It is never changed. `options_with` makes one."""

    budget: Budget
    evidence: Evidence
    method: Method
    parallelism: Parallelism

    def __init__(self, groups: Mapping[str, object]) -> None:
        vars(self).update(groups)

    def changed(self, **settings: Any) -> Options:
        """Each is a field of one of the groups."""
        changes: dict[str, dict[str, Any]] = {}
        for name, value in settings.items():
            changes.setdefault(GROUP_OF[name], {})[name] = value
        options = Options(
            {name: group._replace(**changes.get(name, {})) for name, group in vars(self).items()}
        )
        options._check()
        return options

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Older pickles have no groups.
        if "engine" in state:
            state = vars(options_with(**{name: state[name] for name in GROUP_OF.keys() & state}))
        vars(self).update(state)

    def _check(self) -> None:
        for name, limit in (("timeout", self.budget.timeout), ("memory", self.budget.memory)):
            if limit is not None and not _is_positive(limit):
                raise UsageError(f"the {name} must be a number above 0, not {limit!r}")
        if isinstance(self.evidence.certify, (str, os.PathLike)):
            raise UsageError(
                "`certify` is True or False; `certificate` is the path of a file for the evidence"
            )
        engine, backend, threads = self.method.engine, self.method.backend, self.parallelism.threads
        _require_choice("engine", engine, ENGINES)
        _require_choice("strategy", self.method.strategy, STRATEGIES)
        _require_choice("bound", self.method.bound, BOUNDS)
        if not isinstance(threads, int) or threads < 1:
            raise UsageError(f"the threads must be a whole number, 1 or more, not {threads!r}")
        if self.evidence.proof is not None or self.evidence.certifies:
            if engine not in ("auto", "recar"):
                raise UsageError(f"the {engine} engine cannot write proofs; auto and recar can")
            if backend.lower() != "builtin":
                raise UsageError(f"the back end {backend} cannot write proofs; builtin can")
        if threads > 1 and engine != "auto":
            raise UsageError(f"the {engine} engine has one method, so it uses one thread; auto can use more")
        if threads > 1 and backend.lower() != "builtin":
            raise UsageError(f"the back end {backend} uses one thread; builtin can use more")
        if self.parallelism.cluster and (engine, backend.lower()) != ("auto", "builtin"):
            raise UsageError("only the auto engine with the builtin back end can use a cluster")
        if self.method.strategy == "maxsat":
            require_pysat("the strategy maxsat", "any other strategy finds a model as small")
        pysat_name(backend)


DEFAULTS = Options(_GROUPS)
options_with = DEFAULTS.changed


def switched_off(by_default: frozenset[str], disable: Sequence[str], enable: Sequence[str]) -> frozenset[str]:
    for technique in enable:
        if technique in disable:
            raise UsageError(f"--enable {technique} and --disable {technique} cannot go together")
    return by_default.union(disable).difference(enable)
