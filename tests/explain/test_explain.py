import json
import random
from dataclasses import replace
from functools import cache
from itertools import islice

import pytest
from hypothesis import given
from problems import Case, as_if_large, endless_clauses, random_case, seeds
from slow_oracle import subsets, to_formula
from waiting import first_to_get_there

import modalsat as m
from modalsat import Premise, parse, parse_problems, solve
from modalsat._native import Limits
from modalsat.explain.conflicts import all_conflicts
from modalsat.explain.questions import explanation_question
from modalsat.explain.repairs import all_repairs, one_repair, smallest_repairs
from modalsat.modal.logics import logics_from


def found(problem, method, contexts=(), kept=()):
    question = explanation_question(problem, kept, [[Premise(formula, "")] for formula in contexts])
    return [
        frozenset(int(premise.name) - 1 for premise in answer)
        for answer in question.answers(method, Limits())
    ]


def minimal(sets):
    return {candidate for candidate in sets if not any(other < candidate for other in sets)}


@given(seeds)
def test_conflicts_and_repairs_against_every_subset(seed):
    check_against_every_subset(seed)


@given(seeds)
def test_the_methods_for_large_problems_against_every_subset(seed):
    with as_if_large(random.Random(seed)):
        check_against_every_subset(seed)


def check_against_every_subset(seed):
    rng = random.Random(seed)
    whole = random_case(seed, premises=(7, 7))
    case = Case(whole.local[:4], whole.everywhere, whole.logics)
    contexts = [
        tree for tree in whole.local[4 : 4 + rng.randint(0, 3)] if Case([tree], [], case.logics).expected()
    ]
    trees = case.local + case.everywhere
    everything = frozenset(range(len(trees)))

    @cache
    def is_consistent(chosen):
        local, everywhere = (
            [trees[at] for at in chosen if (at >= 4) == is_global] for is_global in (False, True)
        )
        return all(
            Case(local + extra, everywhere, case.logics).decide()
            for extra in [[tree] for tree in contexts] or [[]]
        )

    every_subset = [frozenset(chosen) for chosen in subsets(sorted(everything))]
    conflicts = minimal([chosen for chosen in every_subset if not is_consistent(chosen)])
    repairs = minimal([chosen for chosen in every_subset if is_consistent(everything - chosen)]) - {
        frozenset()
    }
    least = {repair for repair in repairs if len(repair) == min(map(len, repairs))}
    problem, formulas = replace(case.problem(), logic=logics_from(case.logics)), [*map(to_formula, contexts)]
    for method, expected in ((all_conflicts, conflicts), (all_repairs, repairs), (smallest_repairs, least)):
        answers = found(problem, method, formulas)
        assert (set(answers), len(answers)) == (expected, len(expected))
    assert set(found(problem, lambda given: iter([one_repair(given)]), formulas)) <= repairs


@given(seeds)
def test_rotation_on_clauses_leaves_conflicts_minimal(seed):
    rng = random.Random(seed)
    literal = lambda: rng.choice(["", "~"]) + rng.choice(["p", "q", "r", "s", "[]p", "[](q | r)"])  # noqa: E731
    clauses = [f"{literal()} | {literal()}" for _ in range(14)]
    logic = rng.choice(["K", "KT", "KB", "S5"])
    problem = replace(parse_problems("\n".join(clauses))[0], logic=logics_from(logic))
    for conflict in found(problem, lambda given: islice(all_conflicts(given), 5)):
        assert not solve([clauses[at] for at in conflict], logic)
        assert all(solve([clauses[at] for at in conflict - {left_out}], logic) for left_out in conflict)


def test_examples_2_9_and_2_10_of_izza():
    """Example 2.10 lists the sets that are kept, so these are their complements."""
    (problem,) = parse_problems("a | b; a | c; d | b; e | c; ~b; ~c")
    kept = [{0, 1, 2, 3}, {0, 2, 5}, {1, 3, 4}, {4, 5}]
    repairs = found(problem, all_repairs, map(parse, ["~a", "~d", "~e"]))
    assert sorted(sorted(set(range(6)) - repair) for repair in repairs) == sorted(map(sorted, kept))


def test_example_3_1_of_izza(cli):
    sources = ["-e", "ai; ~rss; ~ai -> ~add", "-e", "rss; ai -> add", "-e", "~add"]
    largest = [["e1:3", "e2:2"], ["e1:3", "e3:1"], ["e1:1", "e1:3"]]
    assert json.loads(cli("consensus", *sources, "--largest", "--json").stdout)["consensus"] in largest
    assert (
        json.loads(cli("consensus", *sources, "--constraint", "ai", "--json").stdout)["consensus"]
        == largest[2]
    )


@pytest.mark.parametrize(
    ("arguments", "key", "answers"),
    [
        (["-e", "p & (q & ~(r | p))"], "conflicts", [["1", "4"]]),
        (["-e", "law: global p; q; <>~p"], "conflicts", [["law", "3"]]),
        (["-e", "p, q, p -> r |= r"], "conflicts", [["1", "3"]]),
        (["-e", "p |= q | ~q"], "conflicts", [[]]),
        (["-e", "p; q"], "conflicts", []),
        (["-e", "a: p; b: ~p; c: q", "--keep", "a", "--repairs"], "repairs", [["b"]]),
        (["-e", "p; p & q; ~p", "--smallest"], "repairs", [["3"]]),
        (["-e", "p; q", "--context", "~p", "--context", "r"], "repairs", [["1"]]),
    ],
)
def test_the_command(cli, arguments, key, answers):
    done = cli("explain", "--json", *arguments)
    assert (json.loads(done.stdout)[key], done.returncode) == (answers, 0)


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["explain", "-e", "p; q"], 0, "nothing to explain"),
        (["explain", "-e", "a: p\na: ~p"], 1, "named 'a' (lines 1, 2)"),
        (["explain", "-e", "a: p; b: ~p", "--keep", "a", "--keep", "b"], 1, "by themselves: a, b"),
        (["explain", "-e", "p; ~p", "--keep", "x"], 2, "no premise"),
        (["explain", "-e", "p", "--context", "<>false"], 1, "the context <>false is inconsistent"),
        (["consensus", "-e", "p", "-e", "q; ~q"], 1, "the source e2 is inconsistent"),
    ],
)
def test_what_cannot_be_explained_is_named(cli, arguments, status, words):
    done = cli(*arguments)
    assert (done.returncode, words in done.stdout + done.stderr) == (status, True)


def test_a_timeout_gives_what_was_found_and_says_so(cli):
    clauses = [" | ".join(f"{'~' * (v < 0)}x{abs(v)}" for v in clause) for clause in endless_clauses()]
    text = "\n".join([*clauses, "p", "~p"])
    done = first_to_get_there(
        lambda timeout: cli("explain", "--json", "--repairs", "--timeout", timeout, stdin=text),
        lambda done: json.loads(done.stdout).get("repairs"),
    )
    answer = json.loads(done.stdout)
    assert (done.returncode, answer["complete"], answer["minimal"], len(answer["repairs"])) == (
        3,
        False,
        False,
        1,
    )
    assert "may not be minimal" in done.stderr


def test_listing_repairs_ends_where_a_model_leaves_complementary_premises_open():
    (problem,) = parse_problems("[]p; <>~p; [a]q; <a>~q")
    assert sorted(map(sorted, found(problem, all_repairs))) == [[0, 2], [0, 3], [1, 2], [1, 3]]


@given(seeds)
def test_a_global_context_gives_the_repairs_of_its_formula_said_of_every_world(seed):
    case, formula = random_case(seed), to_formula(random_case(seed + 1).local[0])

    def outcome(context):
        try:
            found = m.repairs(case.problem(), contexts=[context, "p"])
            return sorted(sorted(premise.name for premise in repair) for repair in found)
        except m.InputError:
            return "refused"

    assert outcome(Premise(formula, "context", True)) == outcome(m.everywhere(formula))
