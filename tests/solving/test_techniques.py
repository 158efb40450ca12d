"""Each speed technique, on and off, against the slow oracle, on formulas that are built to set it off."""

import random
from dataclasses import replace
from itertools import combinations, product

import pytest
from hypothesis import given
from problems import Case, binary_tree, only, pigeonhole, random_case, random_cnf, seeds
from pysat.solvers import Solver
from slow_oracle import LOGICS

import modalsat as m
from modalsat.modal.logics import logics_from
from modalsat.options import TECHNIQUES, options_with
from modalsat.solving.decide import decide


def text_of(clause):
    return "(" + " | ".join(f"{'~' * (v < 0)}x{abs(v)}" for v in clause) + ")"


@pytest.mark.parametrize(
    ("technique", "counter"),
    [
        ("relevance", "irrelevant_nodes"),
        ("single-worlds", "single_worlds"),
        ("contradictions", "contradictions"),
        ("elimination", "decided_by_elimination"),
        ("other-logics", "decided_in_another_logic"),
    ],
)
def test_a_technique_takes_effect_and_keeps_the_answer(technique, counter):
    used = 0
    for seed in range(1500):
        case = random_case(seed)
        result = case.decide(model=True, **only(technique))
        assert bool(result) == case.expected(), seed
        used += counter in result.statistics
    assert used > 50


@given(seeds)
def test_any_mix_of_techniques_keeps_the_answer(seed):
    rng = random.Random(seed)
    for _ in range(8):
        case = random_case(rng.getrandbits(32))
        chosen = rng.sample(TECHNIQUES, rng.randint(0, len(TECHNIQUES)))
        assert bool(case.decide(model=True, **only(*chosen))) == case.expected()


@given(seeds)
def test_the_techniques_agree_with_the_plain_search_on_larger_formulas(seed):
    rng = random.Random(seed)
    agents = rng.choice(["1", "1", "12"])
    logics = {agent: rng.choice(LOGICS) for agent in agents}
    case = Case(
        random_cnf(rng, 3, agents, rng.randint(2, 6)),
        random_cnf(rng, 1, agents, rng.choice([0, 0, 1])),
        logics,
    )
    plain = bool(case.decide(model=True, **only()))
    for techniques in (["elimination"], ["box-merging", "single-worlds"], TECHNIQUES):
        assert bool(case.decide(model=True, **only(*techniques))) == plain


def test_counting_agrees_with_pysat_on_random_placements():
    refuted = 0
    for seed in range(300):
        rng = random.Random(seed)
        pigeons, holes = rng.randint(3, 6), rng.randint(3, 5)
        variable = lambda pigeon, hole: 1 + pigeon * 10 + hole  # noqa: E731
        clauses = [
            [variable(p, h) for h in rng.sample(range(holes), rng.randint(3, holes))] for p in range(pigeons)
        ]
        pairs = [(a, b, h) for a, b in combinations(range(pigeons), 2) for h in range(holes)]
        clauses += [[-variable(a, h), -variable(b, h)] for a, b, h in pairs if rng.random() > 0.02]
        clauses += [
            rng.sample([v for clause in clauses for v in clause], 3) for _ in range(rng.randint(0, 2))
        ]
        # Some clauses have a way out, which the successor is denied, and some the root can exchange.
        texts = [f"[]{text_of(clause)}" for clause in clauses]
        for at in rng.sample(range(len(clauses)), rng.choice([0, 3])):
            other = [rng.choice([1, -1]) * rng.choice(clauses[0])]
            texts[at] = f"([]{text_of([*clauses[at], 99])} & []~x99 | []{text_of(other)} & [](x97 | x98))"
            clauses[at] = clauses[at] + other
        problem = m.parse_problems(" & ".join([*texts, "<>true"]))[0]
        result = decide(problem, options_with(model=True, **only("counting")))
        with Solver(bootstrap_with=clauses) as reference:
            assert bool(result) == reference.solve(), seed
        refuted += "counting_refutations" in result.statistics
    assert refuted > 20


def placements_with_shared_atoms(rng, pigeons, holes, merges):
    """Some atoms each stand for two places, of different pigeons in different holes."""
    places = list(product(range(pigeons), range(holes)))
    atom = {place: number for number, place in enumerate(places, 1)}
    for _ in range(merges):
        (a, b), (here, there) = rng.sample(range(pigeons), 2), rng.sample(range(holes), 2)
        atom[a, here] = atom[b, there]
    clauses = [[atom[pigeon, hole] for hole in range(holes)] for pigeon in range(pigeons)]
    pairs = product(combinations(range(pigeons), 2), range(holes))
    return clauses + [[-atom[a, hole], -atom[b, hole]] for (a, b), hole in pairs]


def test_counting_over_overlapping_clauses_agrees_with_pysat_and_leaves_a_proof():
    refuted = satisfiable = 0
    for seed in range(200):
        rng = random.Random(seed)
        holes = rng.randint(4, 6)
        clauses = placements_with_shared_atoms(rng, holes + rng.choice([0, 1, 1]), holes, rng.randint(1, 5))
        clauses = [clause for clause in clauses if rng.random() > 0.005]
        text = rng.choice(["{}", "<>({})"]).format(" & ".join(map(text_of, clauses)))
        result = decide(m.parse_problems(text)[0], options_with(certify=True, **only("counting")))
        with Solver(bootstrap_with=clauses) as reference:
            assert (bool(result), result.certified) == (reference.solve(), True), seed
        refuted += "counting_refutations" in result.statistics and result.statistics["conflicts"] == 0
        satisfiable += bool(result)
    assert refuted > 50 and satisfiable > 50, (refuted, satisfiable)


@pytest.mark.parametrize("logic", ["K", "IPC"])
def test_a_large_pigeonhole_with_shared_atoms_is_refuted(logic):
    clauses = placements_with_shared_atoms(random.Random(1), 17, 16, 12)
    text = " & ".join(map(text_of, clauses))
    result = m.solve(text, logic, certify=True, timeout=60)
    assert (result.status, result.certified) == (m.Status.UNSAT, True)


@pytest.mark.parametrize(
    ("techniques", "counter"),
    [
        (["local-search"], "walks"),
        (["factoring"], "abbreviations"),
        (["local-search", "factoring", "counting"], "abbreviations"),
    ],
)
def test_a_technique_of_the_sat_solver_agrees_with_pysat_under_many_assumptions(techniques, counter):
    """The root picks one box of each pair, so the successor's solver gets many calls, and its cores count."""
    used = satisfiable = 0
    for seed in range(100):
        rng = random.Random(seed)
        variables = rng.randint(12, 30)
        draw = lambda: [v * rng.choice([1, -1]) for v in rng.sample(range(1, variables + 1), 3)]  # noqa: B023, E731
        fixed, pairs = (
            [draw() for _ in range(4 * variables)],
            [(draw(), draw()) for _ in range(3 * variables)],
        )
        boxes = [f"[]{text_of(clause)}" for clause in fixed]
        boxes += [f"([]{text_of(a)} | []{text_of(b)})" for a, b in pairs]
        problem = m.parse_problems(" & ".join([*boxes, "<>true"]))[0]
        result = decide(problem, options_with(model=True, **only(*techniques)))
        with Solver(bootstrap_with=fixed + [a + b for a, b in pairs]) as reference:
            assert bool(result) == reference.solve(), seed
        used += counter in result.statistics
        satisfiable += bool(result)
    assert used > 50 and 20 < satisfiable < 80


def test_counting_blames_only_the_boxes_that_it_used():
    """Otherwise the root would try each of the 2**40 choices."""
    choices = [m.box(m.atom(f"a{at}")) | m.box(m.atom(f"b{at}")) for at in range(40)]
    problem = m.Problem((m.Premise(m.all_of([m.diamond(pigeonhole(14)), *choices]), "1"),))
    result = decide(problem, options_with(timeout=20, **only("counting")))
    assert (result.status, result.statistics["refinements"]) == (m.Status.UNSAT, 1)


def test_what_no_search_could_finish_is_decided():
    tree, leaves = binary_tree(40), "[]" * 40
    pigeons, large = (m.solve(formula, timeout=60) for formula in (m.diamond(pigeonhole(30)), tree))
    assert (pigeons.status, pigeons.statistics["counting_refutations"] > 0) == ("unsat", True)
    assert (large.status, large.statistics["free_literals"] > 0) == ("sat", True)
    assert decide(m.parse_problems(str(tree))[0], options_with(timeout=60, **only("elimination")))
    assert m.solve(tree & m.parse(leaves + "(b3 | b21 | ~b39)"), timeout=60).status == "unsat"
    assert m.solve(tree & m.parse(leaves + "(b3 | b21 | ~b39 | other)"), timeout=60).status == "sat"


@given(seeds)
def test_deep_formulas_in_mixed_logics_are_certified(seed):
    """They are beyond the slow oracle, so each answer stands on its checked model or proof."""
    rng = random.Random(seed)
    agents = rng.choice(["1", "12", "12"])
    logics = {agent: rng.choice(LOGICS) for agent in agents}
    everywhere = random_cnf(rng, 2, agents, rng.choice([0, 0, 1]))
    case = Case(random_cnf(rng, 4, agents, rng.randint(2, 6)), everywhere, logics)
    assert case.decide(certify=True, eager=rng.random() < 0.3).certified


def test_a_model_ignores_an_agent_that_the_problem_lacks():
    problem = replace(m.parse_problems("<>p")[0], logic=logics_from("K,absent=S5"))
    assert list(decide(problem, options_with(model=True, **only("single-worlds"))).model.relations) == ["1"]


def test_a_converse_that_is_simplified_away_leaves_its_agent_in_k():
    problem = m.Problem((m.Premise(binary_tree(30), "1"), m.Premise(m.parse("[-1]z | y"), "2")))
    limits = m._native.Limits()
    limits.stop_after(20_000_000)
    assert decide(problem, options_with(), limits)


def test_a_converse_that_stays_keeps_its_demands():
    (problem,) = m.parse_problems("~p; <>([-1]p & q); <>~q; <>(z | y)")
    result = decide(problem, options_with(eager=True, certify=True))
    assert (result.status, result.certified) == (m.Status.UNSAT, True)


@pytest.mark.parametrize("logic", ["K4", "KD4"])
def test_elimination_in_transitive_logics_agrees_with_the_slow_oracle_and_leaves_a_proof(logic):
    for seed in range(400):
        case = random_case(seed, logics=[logic, logic, "K"])
        result = case.decide(certify=True, **only("elimination"))
        assert (bool(result), result.certified) == (case.expected(), True), seed
