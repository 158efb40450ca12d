"""Runs the engine that the options name. The Python ones are imported only when they are used."""

from __future__ import annotations

from collections.abc import Callable, MutableMapping
from functools import partial
from time import perf_counter
from typing import TYPE_CHECKING

from modalsat import _native
from modalsat.errors import UsageError
from modalsat.modal.formula import nodes_of
from modalsat.modal.logics import S5, Logics
from modalsat.modal.problem import Problem, global_formulas, local_formulas, model_agents
from modalsat.recar.options import Options
from modalsat.sat.oracle import BUILTIN, oracle_factory

if TYPE_CHECKING:
    from modalsat.encodings.task import Resources
    from modalsat.modal.model import Model

Statistics = MutableMapping[str, float]
# None for an unsatisfiable problem. The model that it builds is not yet checked.
ModelBuilder = Callable[[], "Model"]


def run_engine(
    problem: Problem,
    options: Options,
    limits: _native.Limits,
    statistics: Statistics,
    proof_copy: str | None = None,
) -> ModelBuilder | None:
    if options.engine in ("auto", "recar"):
        return _run_world_by_world(problem, options, limits, statistics, proof_copy)
    return _run_encoding(problem, options, limits, statistics)


def make_native_engine(problem: Problem, options: Options, limits: _native.Limits) -> _native.Engine:
    everywhere = global_formulas(problem)
    return _native.make_engine(
        nodes_of(everywhere + local_formulas(problem)),
        len(everywhere),
        *problem.logic.frame_bits,
        None if options.backend == BUILTIN else oracle_factory(options.backend, limits),
        options.technique_bits,
        bool(options.model or options.minimal),
        options.proof is not None,
        limits,
    )


def native_model(engine: _native.Engine, problem: Problem, limits: _native.Limits) -> Model:
    from modalsat.recar.skeleton import model_from_skeleton

    logics = Logics(S5) if engine.decided_in_another_logic() else problem.logic
    return model_from_skeleton(engine.skeleton(limits), logics, model_agents(problem), limits)


def _run_world_by_world(
    problem: Problem, options: Options, limits: _native.Limits, statistics: Statistics, proof_copy: str | None
) -> ModelBuilder | None:
    if options.threads > 1:
        from modalsat.recar.race import Race

        engine, satisfiable = Race(partial(make_native_engine, problem), options, limits).run()
        statistics.update(engine.statistics())
    else:
        started = perf_counter()
        engine = make_native_engine(problem, options, limits)
        statistics["prepare_seconds"] = perf_counter() - started
        try:
            satisfiable = engine.decide(limits)
        finally:
            statistics.update(engine.statistics())
    if options.proof is not None and not satisfiable:
        from modalsat.proofs.storage import proof_writer, spelling

        with proof_writer(options.proof, *filter(None, [proof_copy])) as send:
            engine.write_proof(spelling, send, limits)
    return (lambda: native_model(engine, problem, limits)) if satisfiable else None


def resources_for(options: Options, limits: _native.Limits) -> Resources:
    from modalsat.encodings.task import Resources

    return Resources(limits, options.backend, options.trace or (lambda _: None))


def _run_encoding(
    problem: Problem, options: Options, limits: _native.Limits, statistics: Statistics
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
