"""Runs the engine that the options name. The Python ones are imported only when they are used."""

from __future__ import annotations

from collections.abc import Callable, MutableMapping
from functools import partial
from time import perf_counter
from typing import TYPE_CHECKING, cast

from modalsat._native import Limits
from modalsat.errors import UsageError
from modalsat.modal.logics import S5
from modalsat.modal.model import Model
from modalsat.modal.problem import Problem, model_agents, require_basic
from modalsat.solving.native_session import BasicSession
from modalsat.solving.options import Options
from modalsat.solving.session import open_session

if TYPE_CHECKING:
    from modalsat.encodings.task import Resources
Statistics = MutableMapping[str, float]
# None for an unsatisfiable problem. The model that it builds is not yet checked.
ModelBuilder = Callable[[], Model]


def run_engine(
    problem: Problem, options: Options, limits: Limits, statistics: Statistics, *proof_copies: str
) -> ModelBuilder | None:
    if options.engine not in ("auto", "recar"):
        require_basic(problem, f"the {options.engine} engine", "auto and recar serve it")
        return _run_encoding(problem, options, limits, statistics)
    if options.proof is not None:
        require_basic(problem, "a proof", "leave out --proof")
    if options.threads > 1:
        from modalsat.solving.race import Race

        session, satisfiable = Race(partial(open_session, problem), options, limits).run()
        statistics.update(session.statistics())
    else:
        started = perf_counter()
        session = open_session(problem, options, limits)
        statistics["prepare_seconds"] = perf_counter() - started
        try:
            satisfiable = session.solve([])
        finally:
            statistics.update(session.statistics())
    if options.proof is not None and not satisfiable:
        from modalsat.proofs.storage import proof_writer, spelling

        with proof_writer(options.proof, *proof_copies) as send:
            cast(BasicSession, session).native.write_proof(spelling, send)
    return partial(session.model, problem) if satisfiable else None


def resources_for(options: Options, limits: Limits) -> Resources:
    from modalsat.encodings.task import Resources

    return Resources(limits, options.backend, options.trace or (lambda _: None))


def _run_encoding(
    problem: Problem, options: Options, limits: Limits, statistics: Statistics
) -> ModelBuilder | None:
    from modalsat.encodings.s5_search import solve_s5
    from modalsat.encodings.task import Task
    from modalsat.recar.mosaic import solve_with_mosaic

    if options.engine == "s5":
        require_one_agent_s5(problem)
    started = perf_counter()
    task = Task.of(problem, resources_for(options, limits))
    statistics["prepare_seconds"] = perf_counter() - started
    try:
        if options.engine == "s5":
            model = solve_s5(task, options.bound, options.caching)
        else:
            model = solve_with_mosaic(task, recursive=options.engine == "mosaic")
    finally:
        statistics.update(task.resources.counts)
    return None if model is None else lambda: model


def require_one_agent_s5(problem: Problem) -> None:
    agents = model_agents(problem)
    others = "the engines recar, mosaic and cegar can"
    if len(agents) > 1:
        raise UsageError(
            f"the s5 engine serves one agent, and this problem has {len(agents)}; {others} serve them"
        )
    logic = problem.logic.of(agents[0])
    if logic != S5:
        raise UsageError(f"the s5 engine serves only the logic S5, not {logic.name}; {others} serve it")
