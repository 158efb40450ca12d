"""Teams that divide even a small problem, whose members take turns in an order that a seed decides."""

import pickle
import random
import threading
from collections import Counter

from waiting import PATIENCE

import modalsat as m
from modalsat import tuning
from modalsat.parallel.member import Member
from modalsat.parallel.team import Team


def formula_of(clauses, boxed=()):
    def literal(number):
        atom = m.atom(f"x{abs(number)}")
        variable = m.box(atom) if abs(number) in boxed else atom
        return variable if number > 0 else ~variable

    return m.all_of(m.any_of(map(literal, clause)) for clause in clauses)


def make_eager(monkeypatch):
    """Each task is a few steps long, and nobody waits to see whether the problem is easy."""
    for name in ("BEFORE_THREADS", "BEFORE_CLUSTER", "A_THREAD_TASK"):
        monkeypatch.setattr(tuning, f"SECONDS_{name}", 0)
    monkeypatch.setattr(tuning, "WORK_A_STRIDE", 20)


def make_the_leader_wait_for_help(monkeypatch):
    """After its first task. On a busy machine it would finish a small problem before another thread ran."""
    leader, changed = threading.current_thread(), threading.Condition()
    next_task = Team.next_task

    def next_task_once_helped(team, member, seconds):
        with changed:
            changed.notify_all()
            if threading.current_thread() is leader:
                assert changed.wait_for(lambda: team.is_over or len(team._statistics) != 1, PATIENCE)
        return next_task(team, member, seconds)

    monkeypatch.setattr(Team, "next_task", next_task_once_helped)


class TakingTurns:
    """In the place of `run_team`. Reports come late, and members are lost, as on a cluster."""

    def __init__(self):
        self.rng, self.seen = random.Random(0), Counter()

    def __call__(self, job, _threads, _cluster, limits, statistics):
        team, rng, reports = Team(lambda: None), self.rng, {}

        def newcomer():
            return Member(pickle.loads(pickle.dumps(job)), False, limits)

        members = [Member(job, True, limits), *(newcomer() for _ in range(rng.randint(1, 5)))]
        turn = 0
        while not team.is_over:
            at, turn = rng.randrange(len(members)) if turn > 1 else 0, turn + 1
            if (member := members[at]) not in reports:
                reports[member] = member.work(team.next_task(member, 0))
            elif at and turn < 200 and rng.random() < 0.03:
                team.lose(member)
                members[at] = newcomer()
            else:
                team.take(member, reports.pop(member))
        if team.witness and rng.random() < 0.5:
            team.witness = pickle.loads(pickle.dumps(job.witness(team.witness)))
        statistics.update(team.statistics())
        closed = team.cubes.closed
        self.seen["divided"] += team.cubes.are_all_closed() and len(closed) > 1
        self.seen["pruned"] += len(set(map(id, closed.values()))) < len(closed)
        self.seen["shared"] += "adopted_clauses" in statistics
        self.seen["model in a cube"] += bool(team.witness and closed)
        return team
