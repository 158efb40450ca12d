"""What a schedule needs of the place where jobs run, and that place on this machine."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import Protocol

from modalsat.bench.jobs import Job, Measurement, run_job
from modalsat.bench.supervision import Supervisor

Ticket = tuple[int, int]  # the positions of a case and a prover


class Workers(Protocol):
    description: str

    def has_room(self) -> bool:
        """Whether to start another job. It is true if there is none."""

    def start(self, ticket: Ticket, job: Job, /) -> None: ...

    def finished(self) -> list[tuple[Ticket, Measurement]]:
        """Waits until a job has ended, or there may be room for another."""


class _Threads:
    def __init__(self, count: int) -> None:
        self.description = f"{count} at a time"
        self._count, self._pool, self._stopping = count, ThreadPoolExecutor(count), threading.Event()
        self._idle: list[Supervisor] = []
        self._running: dict[Future[Measurement], tuple[Ticket, Supervisor]] = {}

    def has_room(self) -> bool:
        return len(self._running) < self._count

    def start(self, ticket: Ticket, job: Job) -> None:
        supervisor = self._idle.pop() if self._idle else Supervisor()
        future = self._pool.submit(run_job, job, supervisor, lambda: not self._stopping.is_set())
        self._running[future] = ticket, supervisor

    def finished(self) -> list[tuple[Ticket, Measurement]]:
        results = []
        for future in wait(self._running, return_when=FIRST_COMPLETED).done:
            ticket, supervisor = self._running.pop(future)
            self._idle.append(supervisor)
            error = future.exception()
            results.append((ticket, lost_job(repr(error)) if error else future.result()))
        return results

    def close(self) -> None:
        self._stopping.set()
        self._pool.shutdown(cancel_futures=True)
        for supervisor in self._idle + [supervisor for _, supervisor in self._running.values()]:
            supervisor.close()


def lost_job(cause: str) -> Measurement:
    return Measurement("error", note=f"a job was lost: {cause}")


@contextmanager
def local_workers(count: int) -> Iterator[Workers]:
    threads = _Threads(count)
    try:
        yield threads
    finally:
        threads.close()
