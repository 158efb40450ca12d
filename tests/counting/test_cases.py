"""Covers by prime implicants and by tractable cases."""

from itertools import islice

import pytest
from brute_force import assignments, dimacs_text, random_clauses

import modalsat as m
from modalsat._native import Limits
from modalsat.counting.naming import INTUITIONISTIC, Naming
from modalsat.counting.projection import Projection


def literals_of(values):
    return [int(name) if holds else -int(name) for name, holds in values.items()]


def completions(term, shown, remainder=()):
    return assignments([*([literal] for literal in term), *remainder], shown)


def check_cover(seed, tractable):
    clauses, shown = random_clauses(seed, 8)
    expected, covered = assignments(clauses, shown), set()
    for case in m.cases(dimacs_text(clauses, shown), tractable=tractable):
        term, remainder = literals_of(case.values), list(map(literals_of, case.remainder))
        own = completions(term, shown, remainder)
        assert own - covered, seed
        covered |= own
        if tractable:
            is_horn = all(sum(literal > 0 for literal in clause) <= 1 for clause in remainder)
            assert is_horn or all(len(clause) <= 2 for clause in remainder), seed
        else:
            assert not remainder
            assert not any(completions(set(term) - {literal}, shown) <= expected for literal in term), seed
    assert covered == expected, seed


@pytest.mark.parametrize("tractable", [False, True])
def test_covers_against_brute_force(tractable):
    for seed in range(200):
        check_cover(seed, tractable)


@pytest.mark.parametrize("tractable", [False, True])
def test_covers_where_hidden_variables_stay(tractable, monkeypatch):
    monkeypatch.setattr("modalsat.counting.covers.keep_assignments", lambda *_: None)
    for seed in range(200):
        check_cover(seed, tractable)


def test_a_projection_finds_only_the_clauses_that_a_term_needs():
    projection = Projection([[1, 5], [2, -5], [3, 6], [4, -6]], {1, 2, 3, 4}, Limits())
    assert (projection.refine({1}), list(map(sorted, projection.clauses))) == (True, [[3, 4]])
    assert not projection.refine({1, 4})


def test_the_example_of_dptc():
    premises = "(~a | ~b | ~c | d) & (a | b | d)"
    assert len(list(m.cases(premises, tractable=True))) < len(list(m.cases(premises)))


def test_a_remainder_spares_exponentially_many_cases():
    premises = [f"p{at} | q{at}" for at in range(40)]
    (case,) = m.cases(premises, tractable=True)
    assert (case.values, len(case.remainder)) == ({}, 40)
    # There are 2**40 cases without one, which come as they are found.
    assert [len(case.values) for case in islice(m.cases(premises), 3)] == [40] * 3


def test_the_text_of_the_cases_is_equivalent_to_the_premises():
    over = ["[]p", "~q", "p | q", '"a b"', "~(q & []p)"]
    premises = m.parse('([]p -> ~q) & (p | q | "a b")')
    for tractable in (False, True):
        cover = m.any_of(
            m.parse(str(case)) for case in m.cases(premises, "KT", over=over, tractable=tractable)
        )
        assert m.prove(m.iff(cover, premises), "KT")
    assert [str(case) for case in m.cases("p | ~p")] == ["true"]


def test_in_ipc_a_negation_is_not_a_failure():
    naming = Naming(["p", "~p", "~~p", "q"], INTUITIONISTIC)
    assert naming.conjunction({"p": False, "~~p": True}) == "fails(p) & ~~p"
    assert naming.literals(["~ p", "~ ~p"]) == {2, 3}
    with pytest.raises(m.UsageError, match="in IPC"):
        naming.literals("~q")
