"""Runs every prover on every case, here or on a cluster, and stores each result as it comes."""

from __future__ import annotations

import heapq
import json
import queue
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, NamedTuple, TextIO

from modalsat.bench.cases import Case
from modalsat.bench.jobs import Job, Measurement, run_job, stop_supervisors
from modalsat.bench.provers import Prover
from modalsat.bench.store import Record, Settings, Store
from modalsat.errors import InputError, UsageError

_SECONDS_TO_CONNECT = 15
Finished = dict[tuple[str, str, str], bool]  # whether each name, logic and prover was answered


class Workers(NamedTuple):
    submit: Callable[[Job], Any]  # gives a future
    slots: Callable[[], int]
    description: str


def _require_installed(provers: Sequence[Prover], installed: Sequence[bool], where: str = "") -> None:
    for prover, is_installed in zip(provers, installed, strict=True):
        if not is_installed:
            raise UsageError(
                f"the prover {prover.name} cannot be run{where}: {prover.command[0]} is not an executable"
            )


def _installed(provers: Sequence[Prover]) -> list[bool]:
    return [prover.is_installed() for prover in provers]


@contextmanager
def local_workers(provers: Sequence[Prover], jobs: int) -> Iterator[Workers]:
    _require_installed(provers, _installed(provers))
    pool = ThreadPoolExecutor(jobs)
    try:
        yield Workers(lambda job: pool.submit(run_job, job), lambda: jobs, f"{jobs} at a time")
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        stop_supervisors()


@contextmanager
def cluster_workers(provers: Sequence[Prover], address: str, jobs: int | None) -> Iterator[Workers]:
    try:
        from distributed import Client
    except ImportError:
        raise UsageError('--scheduler needs Dask: install the extra "cluster"') from None
    connect: Any = Client
    try:
        client = connect(address, timeout=_SECONDS_TO_CONNECT)
    except (OSError, ValueError) as error:
        raise UsageError(f"cannot reach the scheduler at {address}: {error}") from None
    with client:
        for worker, installed in client.run(_installed, provers, on_error="return").items():
            if isinstance(installed, Exception):
                raise UsageError(f"the worker {worker} cannot run modalsat: {installed}")
            _require_installed(provers, installed, f" on {worker}")
        yield Workers(
            lambda job: client.submit(run_job, job, pure=False),
            # One job waits even for a cluster that has no worker yet.
            lambda: jobs or max(1, sum(client.nthreads().values())),
            f"on the Dask cluster at {address}, scheduled from",
        )


def finished_in(store: Store, cases: Sequence[Case]) -> Finished:
    """Raises UsageError if a stored result is of another file than the one that now has its name."""
    digests = {(case.name, case.logic): case.digest for case in cases}
    finished = {}
    for record in store.records():
        # What could not be read or run is tried again.
        if record.outcome == "error" or not record.digest:
            continue
        if digests.get((record.name, record.logic), record.digest) != record.digest:
            raise UsageError(
                f"{record.name} has changed since {store.folder} got its results; choose another --out"
            )
        finished[record.name, record.logic, record.prover] = record.outcome in ("sat", "unsat")
    return finished


class Schedule:
    """The provers take turns on each case, and each case starts with another, so that noise is shared."""

    def __init__(
        self, cases: Sequence[Case], provers: Sequence[Prover], settings: Settings, finished: Finished
    ) -> None:
        self._cases, self._provers, self._settings, self._finished = cases, provers, settings, finished
        # On a ladder, a case waits for the size below it.
        self._next_rung: dict[int, int] = {}
        tops: dict[tuple[str, str, str], int] = {}
        for position in (
            sorted(range(len(cases)), key=lambda at: cases[at].size or 0) if settings.ladder else ()
        ):
            case = cases[position]
            ladder = (case.name.rpartition("/")[0], case.family, case.logic)
            if ladder in tops:
                self._next_rung[tops[ladder]] = position
            tops[ladder] = position
        waiting = set(self._next_rung.values())
        self._ready = [
            self._entry(at, prover, True)
            for at in range(len(cases))
            if at not in waiting
            for prover in range(len(provers))
        ]
        heapq.heapify(self._ready)

    def _entry(self, position: int, prover: int, is_reached: bool) -> tuple[int, int, int, bool]:
        return position, (prover + position) % len(self._provers), prover, is_reached

    def run(self, workers: Workers, results: TextIO, on_progress: Callable[[], None]) -> None:
        completions: queue.SimpleQueue[Any] = queue.SimpleQueue()
        running: dict[Any, tuple[int, int]] = {}

        def finish(position: int, prover: int, measurement: Measurement | None) -> None:
            case, name = self._cases[position], self._provers[prover].name
            if measurement is None:
                is_answered = self._finished[case.name, case.logic, name]
            else:
                is_answered = measurement.outcome in ("sat", "unsat")
                record = Record(
                    case.name,
                    case.logic,
                    case.family,
                    case.size,
                    case.expected,
                    case.digest,
                    name,
                    *measurement,
                )
                results.write(json.dumps(record._asdict()) + "\n")
            if position in self._next_rung:
                heapq.heappush(self._ready, self._entry(self._next_rung[position], prover, is_answered))
            on_progress()

        while self._ready or running:
            if self._ready and (not running or len(running) < workers.slots()):
                position, _, prover, is_reached = heapq.heappop(self._ready)
                job = self._job(self._cases[position], self._provers[prover], is_reached)
                if isinstance(job, Job):
                    future = workers.submit(job)
                    running[future] = (position, prover)
                    future.add_done_callback(completions.put)
                else:
                    finish(position, prover, job)
                continue
            future = completions.get()
            try:
                measurement = future.result()
            except Exception as error:
                measurement = Measurement("error", note=f"the job was lost: {error}")
            finish(*running.pop(future), measurement)

    def _job(self, case: Case, prover: Prover, is_reached: bool) -> Job | Measurement | None:
        """A job to run, a result that needs no run, or None if the result is stored already."""
        if (case.name, case.logic, prover.name) in self._finished:
            return None
        if case.error:
            return Measurement("error", note=case.error)
        if prover.arguments("", case.logic) is None:
            return Measurement("unsupported", note=f"it has no options for {case.logic}")
        if not is_reached:
            return Measurement("skipped")
        try:
            return Job(prover, case.text(), case.logic, self._settings.timeout, self._settings.memory)
        except InputError as error:
            return Measurement("error", note=str(error))
