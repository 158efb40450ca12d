"""The search that takes for granted the successors which only the global premises ask for."""

import random
from dataclasses import replace

import pytest
from problems import only, random_case
from slow_oracle import to_formula

import modalsat as m
from modalsat._native import Limits
from modalsat.bench.families import counter
from modalsat.modal.problem import global_formulas
from modalsat.options import options_with
from modalsat.solving.decide import decide
from modalsat.solving.session import Session

RESTRICTED = "restrictions_to_support"


def with_global_diamonds(seed):
    rng, case = random.Random(seed), random_case(seed, premises=(1, 3))
    atom = lambda: rng.choice([("atom", "p"), ("not", ("atom", "p"))])  # noqa: E731
    case.everywhere.append(("or", atom(), ("dia", rng.choice(list(case.logics)), atom())))
    return case


@pytest.mark.parametrize("evidence", ["model", "certify"])
def test_it_agrees_with_the_slow_oracle(evidence):
    answers = []
    for seed in range(500):
        case = with_global_diamonds(seed)
        result = case.decide(**{evidence: True}, **only("set-of-support"))
        assert bool(result) == case.expected(), seed
        assert result.certified is not False
        answers += [bool(result)] * (RESTRICTED in result.statistics)
    assert answers.count(True) > 30 and answers.count(False) > 3, answers


@pytest.mark.parametrize("comes_first", [True, False])
def test_no_world_of_a_restricted_search_serves_a_later_question(comes_first):
    """The first question is refuted after a world for `p` was taken for granted."""
    (problem,) = m.parse_problems("global p -> <>q; global q -> <>(z & <>u); global ~u")
    session = Session(problem, options_with(**only("set-of-support")), Limits())
    failing = "<2>(<2>(w & x) & [2]~w)"
    first, second = session.admit(
        [m.parse(f"<2>p & {failing}" if comes_first else f"{failing} & <2>p"), m.parse("<2>p")]
    )
    assert not session.solve([first])
    assert not session.solve([second])


def test_questions_in_turn_agree_with_the_slow_oracle():
    for seed in range(200):
        case = with_global_diamonds(seed)
        asked, whole = case.local, case.problem()
        rules = replace(whole, premises=tuple(each for each in whole.premises if each.is_global))
        session = Session(rules, options_with(**only("set-of-support")), Limits())
        for tree, literal in zip(asked, session.admit([to_formula(tree) for tree in asked]), strict=True):
            assert session.solve([literal]) == case.expected([tree]), seed


def within_work(local, everywhere, **options):
    premises = [m.Premise(each, "") for each in local] + [m.Premise(each, "", True) for each in everywhere]
    limits = Limits()
    limits.stop_after(30_000_000)
    return decide(m.Problem(tuple(premises)), options_with(**options), limits)


def test_a_refutation_does_not_wait_for_the_model_of_the_rules():
    """Each world starts a path of 2**40 worlds, and with so many rules the search has patience with it."""
    idle = [m.parse(f"trigger{at} -> unused{at}") for at in range(10_000)]
    local = [
        m.parse("<2>(a & <2>(e & f) & [2]~e) | <2>(b & <2>(e & g) & [2]~e)"),
        m.parse("<2>d & <2>~d & <3>d"),
    ]
    rules = global_formulas(counter(40, may_fill=True)) + idle
    alone = {"disabled": only("set-of-support")["disabled"]}
    assert within_work(local, rules, **alone).status is m.Status.UNSAT
    assert within_work(local, rules, disabled=only()["disabled"]).status is m.Status.UNKNOWN
