"""Runs the engine that the options name. The Python ones are imported only when they are used."""

from __future__ import annotations

from collections.abc import Callable, MutableMapping
from functools import partial
from time import perf_counter
from typing import TYPE_CHECKING, NamedTuple, NoReturn

from modalsat._native import Limits
from modalsat.errors import UsageError
from modalsat.modal.logics import S5
from modalsat.modal.model import Model
from modalsat.modal.problem import Problem, model_agents, require_basic
from modalsat.solving.native_session import Send
from modalsat.solving.options import Options
from modalsat.solving.session import open_session

if TYPE_CHECKING:
    from modalsat.encodings.task import Resources
Statistics = MutableMapping[str, float]


class Answer(NamedTuple):
    """How to get its evidence, as in `Session`. Only the search can give more than a model."""

    is_satisfiable: bool
    build_model: Callable[[int | None], Model]
    write_proof: Callable[[Send], None]
    write_compact_model: Callable[[Send], bool]
    write_folded_model: Callable[[Send], bool] = lambda _: False


def run_engine(problem: Problem, options: Options, limits: Limits, statistics: Statistics) -> Answer:
    if options.engine not in ("auto", "recar"):
        require_basic(problem, f"the {options.engine} engine", "auto and recar serve it")
        model = _run_encoding(problem, options, limits, statistics)
        return Answer(model is not None, lambda _: model or _no_evidence(), _no_evidence, _no_evidence)
    if options.threads > 1 and not options.has_team:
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
    return Answer(
        satisfiable,
        partial(session.model, problem),
        session.write_proof,
        session.write_compact_model,
        session.write_folded_model,
    )


def _no_evidence(*_: object) -> NoReturn:
    raise AssertionError("the options allow no such evidence of this engine")


def resources_for(options: Options, limits: Limits) -> Resources:
    from modalsat.encodings.task import Resources

    return Resources(limits, options.backend, options.trace or (lambda _: None))


def _run_encoding(problem: Problem, options: Options, limits: Limits, statistics: Statistics) -> Model | None:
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
    return model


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
