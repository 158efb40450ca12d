"""How a problem is to be solved."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import TYPE_CHECKING

from modalsat._native import SIDE_METHODS
from modalsat.errors import UsageError
from modalsat.sat.oracle import pysat_name

if TYPE_CHECKING:
    from modalsat.parallel.cluster import Cluster

ENGINES = ("auto", "recar", "mosaic", "cegar", "s5")
STRATEGIES = ("1-to-n", "n-to-1", "dichotomy", "core", "mss", "maxsat")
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
    ),
    *dict.fromkeys(SIDE_METHODS),
)
# These gain nothing measurable: see docs/performance.md.
OFF_BY_DEFAULT = frozenset({"local-search", "factoring"})
DEFAULT_STRATEGY = "1-to-n"


@dataclass(frozen=True)
class Options:
    engine: str = "auto"
    backend: str = "builtin"
    timeout: float | None = None
    memory: float | None = None
    model: bool = False
    minimal: bool = False
    strategy: str = DEFAULT_STRATEGY
    proof: str | None = None  # the file to write it to
    certify: bool = False
    threads: int = 1
    certificate: str | None = None  # the file to write it to, once it is checked
    share: bool = False
    cluster: Cluster | None = None
    bound: str = "lazy"
    caching: bool = True
    trace: Callable[[str], None] | None = None
    disabled: frozenset[str] = OFF_BY_DEFAULT
    # For a race: the side methods get most of the time, and the search takes its diamonds in reverse.
    contrary: bool = False
    # For tests: the techniques start at once, and not only when the search is slow.
    eager: bool = False

    @cached_property
    def techniques(self) -> frozenset[str]:
        return frozenset(TECHNIQUES if self.engine == "auto" else ["box-merging"]) - self.disabled

    @property
    def certifies(self) -> bool:
        return self.certify or self.certificate is not None

    @property
    def has_team(self) -> bool:
        return self.cluster is not None or (self.share and self.threads > 1)

    def __post_init__(self) -> None:
        _require_choice("engine", self.engine, ENGINES)
        _require_choice("strategy", self.strategy, STRATEGIES)
        _require_choice("bound", self.bound, BOUNDS)
        for name, limit in (("timeout", self.timeout), ("memory", self.memory)):
            if limit is not None and not (isinstance(limit, Real) and limit > 0):
                raise UsageError(f"the {name} must be a number above 0, not {limit!r}")
        if isinstance(self.certify, (str, os.PathLike)):
            raise UsageError(
                "`certify` is True or False; `certificate` is the path of a file for the evidence"
            )
        if self.proof is not None or self.certifies:
            if self.engine not in ("auto", "recar"):
                raise UsageError(f"the {self.engine} engine cannot write proofs; auto and recar can")
            if self.backend.lower() != "builtin":
                raise UsageError(f"the back end {self.backend} cannot write proofs; builtin can")
        if not isinstance(self.threads, int) or self.threads < 1:
            raise UsageError(f"the threads must be a whole number, 1 or more, not {self.threads!r}")
        if self.threads > 1 and self.engine != "auto":
            raise UsageError(
                f"the {self.engine} engine has one method, so it uses one thread; auto can use more"
            )
        if self.threads > 1 and self.backend.lower() != "builtin":
            raise UsageError(f"the back end {self.backend} uses one thread; builtin can use more")
        if self.cluster and (self.engine, self.backend.lower()) != ("auto", "builtin"):
            raise UsageError("only the auto engine with the builtin back end can use a cluster")
        pysat_name(self.backend)


def switched_off(by_default: frozenset[str], disable: Sequence[str], enable: Sequence[str]) -> frozenset[str]:
    for technique in enable:
        if technique in disable:
            raise UsageError(f"--enable {technique} and --disable {technique} cannot go together")
    return by_default.union(disable).difference(enable)


def _require_choice(what: str, value: str, choices: Sequence[str]) -> None:
    if value not in choices:
        raise UsageError(f"unknown {what} {value!r}; choose from {', '.join(choices)}")
