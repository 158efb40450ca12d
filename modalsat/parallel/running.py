"""Runs a team: the leader in the calling thread, and the others in threads and on a cluster, once it is slow."""

from __future__ import annotations

import math
import threading
from collections.abc import MutableMapping
from contextlib import suppress
from time import perf_counter
from typing import Any

from modalsat import tuning
from modalsat._native import Limits
from modalsat.parallel.cluster import Cluster
from modalsat.parallel.member import Job, Member
from modalsat.parallel.remote import serve
from modalsat.parallel.team import Team


def run_team(
    job: Job, threads: int, cluster: Cluster | None, limits: Limits, statistics: MutableMapping[str, Any]
) -> Team:
    """The team has a witness, or else all its cubes are closed. No solver in this process outlives the call."""
    leader = Member(job, True, limits.sibling())
    members, started = [leader], []

    def cancel_all() -> None:
        """A step that cannot be cut short, such as simplification, would keep the answer waiting."""
        for member in list(members):
            member.limits.cancel()

    team = Team(cancel_all)

    def work_to_the_end(member: Member) -> None:
        try:
            _work(team, member, math.inf)
        except Exception as fault:
            team.stop(fault)

    try:
        _work(team, leader, tuning.SECONDS_BEFORE_THREADS)
        # If the system has no more threads, those that it gave will do.
        with suppress(RuntimeError):
            while len(members) < threads and not team.is_over:
                members.append(Member(job, False, limits.sibling()))
                thread = threading.Thread(target=work_to_the_end, args=(members[-1],), name="modalsat")
                thread.start()
                started.append(thread)
        if cluster:
            _work(team, leader, tuning.SECONDS_BEFORE_CLUSTER)
            if not team.is_over:
                # Nobody waits for this thread, which may be waiting for a scheduler.
                threading.Thread(
                    target=serve, args=(cluster, team, job, limits, threads), daemon=True
                ).start()
        # Beside workers alone, short tasks would only queue for the GIL, which Dask's client needs too.
        is_only_thread = cluster is not None and threads == 1
        _work(team, leader, math.inf, tuning.SECONDS_A_WORKER_TASK if is_only_thread else None)
    except Exception as fault:
        team.stop(fault)
    finally:
        team.stop()
        for thread in started:
            thread.join()
        statistics.update(team.statistics())
    if team.fault:
        raise team.fault
    # The one that found a model has yet to build it.
    for member in members:
        member.limits.resume()
    return team


def _work(team: Team, member: Member, seconds: float, seconds_a_task: float | None = None) -> None:
    end = perf_counter() + seconds
    while task := team.next_task(member, seconds_a_task or tuning.SECONDS_A_THREAD_TASK):
        team.take(member, member.work(task))
        if perf_counter() >= end:
            return
