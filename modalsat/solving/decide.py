"""From a problem to its result: the answer, then any model, which is checked before anyone sees it."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from time import perf_counter
from typing import NoReturn

from modalsat._native import LimitReached, Limits
from modalsat.errors import FailedOwnCheck
from modalsat.files import require_writable
from modalsat.modal.checker import find_fault
from modalsat.modal.model import Model
from modalsat.modal.problem import Problem, is_basic
from modalsat.modal.shrinking import shrink, shrink_by_trial
from modalsat.proofs.checker import ProofRejected
from modalsat.solving.engines import ModelBuilder, Statistics, resources_for, run_engine
from modalsat.solving.options import Options
from modalsat.solving.result import Result, Status


def decide(problem: Problem, options: Options) -> Result:
    if options.proof not in (None, "-"):
        require_writable(str(options.proof))
    if not options.certify:
        return _decide(problem, options)
    import tempfile

    # The user's file may be a pipe or a device, which cannot be read back.
    with tempfile.TemporaryDirectory(prefix="modalsat-") as folder:
        return _decide(problem, options, f"{folder}/proof")


def _decide(problem: Problem, options: Options, *copy_to_check: str) -> Result:
    started = perf_counter()
    limits = Limits(options.timeout, options.memory)
    statistics: Statistics = {}
    result = unknown_result(problem)
    result.statistics = statistics
    build_model = None
    try:
        build_model = run_engine(problem, options, limits, statistics, *copy_to_check)
        result.status = Status.UNSAT if build_model is None else Status.SAT
    except (LimitReached, MemoryError) as limit:
        result.reason = reason_for(limit)
    searched = perf_counter()
    statistics["search_seconds"] = searched - started - statistics.get("prepare_seconds", 0)

    if build_model is not None and (options.model or options.minimal or options.certify):
        _attach_model(result, build_model, problem, options, limits)
        statistics["model_seconds"] = perf_counter() - searched
    elif build_model is not None:
        # Solving again later is cheaper than keeping every result's session alive.
        result._find_model = partial(model_on_demand, problem, options)
    if copy_to_check:
        result.certified = _certify(result, problem, options, limits, *copy_to_check)
        statistics["certify_seconds"] = perf_counter() - searched
    result.seconds = perf_counter() - started
    return result


def unknown_result(problem: Problem, reason: str | None = None) -> Result:
    question = "satisfiable" if problem.conclusion is None else "valid"
    return Result(Status.UNKNOWN, question, str(problem.logic), reason=reason)


def reason_for(limit: LimitReached | MemoryError) -> str:
    return "out of memory" if isinstance(limit, MemoryError) else str(limit)


def checked(model: Model, problem: Problem, limits: Limits) -> Model:
    fault = find_fault(model, problem, limits.check)
    if fault:
        raise FailedOwnCheck(fault)
    model._logics = problem.logic
    return model


def presentable(model: Model, problem: Problem, limits: Limits) -> Model:
    checked(model, problem, limits)
    if is_basic(problem):
        smaller = shrink(model, problem, limits.check)
    else:
        smaller = shrink_by_trial(
            model, lambda other: not find_fault(other, problem, limits.check), limits.check
        )
    return model if smaller is model else checked(smaller, problem, limits)


def _attach_model(
    result: Result, build: ModelBuilder, problem: Problem, options: Options, limits: Limits
) -> None:
    try:
        result._model = presentable(build(), problem, limits)
    except (LimitReached, MemoryError) as limit:
        result.reason = reason_for(limit)
    if options.minimal:
        _minimize(result, problem, options, limits)
    if result._model is None:
        result._find_model = partial(_give_up, result.reason)


def _minimize(result: Result, problem: Problem, options: Options, limits: Limits) -> None:
    from modalsat.encodings.minimal import SizeSearch
    from modalsat.encodings.task import Task

    search, known = None, result._model
    if known is None and not is_basic(problem):
        result.lower_bound = 1
        return
    try:
        search = SizeSearch(
            Task.of(problem, resources_for(options, limits), len(known.worlds) if known else 0), known
        )
        search.run(options.strategy)
        result.reason = None
    except (LimitReached, MemoryError) as limit:
        result.reason = reason_for(limit)
    result.lower_bound = search.lower if search else 1
    if search and search.best is not None and search.best is not result._model:
        # The limits may have passed, but a model that fitted in an encoding is quick to check.
        result._model = presentable(search.task.restored(search.best), problem, Limits())


def _certify(result: Result, problem: Problem, options: Options, limits: Limits, path: str) -> bool:
    if result.status is not Status.UNSAT:
        return result._model is not None
    if not is_basic(problem):
        result.reason = "no proof for this logic"
        return False
    from modalsat.proofs.storage import check_proof_file

    try:
        if not options.proof and run_engine(problem, replace(options, proof=path), limits, {}) is not None:
            raise FailedOwnCheck("the search for a proof found the problem satisfiable")
        check_proof_file(path, problem, limits)
    except ProofRejected as fault:
        raise FailedOwnCheck(str(fault)) from None
    except (LimitReached, MemoryError) as limit:
        result.reason = reason_for(limit)
        return False
    return True


def _give_up(reason: str | None) -> NoReturn:
    raise LimitReached(reason)


def model_on_demand(problem: Problem, options: Options) -> Model:
    result = decide(problem, replace(options, model=True, proof=None))
    return result.model or _give_up(result.reason)
