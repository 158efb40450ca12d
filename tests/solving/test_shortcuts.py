"""The shortcuts that small random problems seldom reach, each on problems that are built to reach it."""

import random
from functools import reduce

import pytest
from hypothesis import given
from problems import Case, binary_tree, only, pigeonhole, random_case, random_cnf, seeds
from slow_oracle import LOGICS

import modalsat as m
from modalsat.bench.families import generate
from modalsat.options import DEFAULTS, TECHNIQUES, options_with
from modalsat.solving.decide import decide


def apart(tree, suffix, agents):
    kind, *parts = tree
    if kind == "atom":
        return (kind, parts[0] + suffix)
    if kind in ("box", "dia"):
        return (kind, agents[parts[0]], apart(parts[1], suffix, agents))
    return (kind, *(apart(part, suffix, agents) for part in parts))


def test_parts_with_their_own_atoms_and_agents_are_decided_apart_and_their_models_joined():
    dropped = 0
    for seed in range(500):
        parts = [random_case(3 * seed + at, agents="12", premises=(1, 2)) for at in range(3)]
        whole = Case([], [], {})
        for at, part in enumerate(parts):
            agents = {agent: str(int(agent) + 2 * at) for agent in "12"}
            whole.local += [apart(tree, str(at), agents) for tree in part.local]
            whole.everywhere += [apart(tree, str(at), agents) for tree in part.everywhere]
            whole.logics |= {agents[agent]: logic for agent, logic in part.logics.items()}
        result = whole.decide(model=True, **only("relevance"))
        assert bool(result) == all(part.expected() for part in parts), seed
        dropped += bool(result) and "irrelevant_nodes" in result.statistics
    assert dropped > 50


def test_parts_that_share_only_an_agent_keep_the_answer():
    for seed in range(500):
        first, second = (random_case(2 * seed + at, agents="1", premises=(1, 3)) for at in range(2))
        local, everywhere = (
            [apart(tree, "x", {"1": "1"}) for tree in trees] for trees in (second.local, second.everywhere)
        )
        whole = Case(first.local + local, first.everywhere + everywhere, first.logics)
        assert bool(whole.decide(model=True, **only("relevance"))) == bool(whole.decide(**only())), seed


def random_qbf(rng):
    """Its truth by brute force, and Ladner's translation."""
    count = rng.randint(3, 7)
    is_universal = [rng.random() < 0.45 for _ in range(count)]
    clauses = [
        [(at, rng.random() < 0.5) for at in rng.sample(range(count), 3)] for _ in range(rng.randint(2, 7))
    ]

    def is_true(values):
        if len(values) == count:
            return all(any(values[at] == sign for at, sign in clause) for clause in clauses)
        return (all if is_universal[len(values)] else any)(is_true([*values, v]) for v in (False, True))

    bits = [m.atom(f"x{at}") for at in range(count)]
    formula = m.all_of(m.any_of(bits[at] if sign else ~bits[at] for at, sign in clause) for clause in clauses)
    for at in reversed(range(count)):
        kept = [literal >> m.box(literal) for bit in bits[:at] for literal in (bit, ~bit)]
        both = m.diamond(bits[at]) & m.diamond(~bits[at])
        formula = m.all_of([both if is_universal[at] else m.diamond(m.TRUE), *kept, m.box(formula)])
    return is_true([]), formula


@pytest.mark.parametrize("others", [(), ("single-worlds",), ("box-merging",)])
def test_free_atoms_agree_with_brute_force_on_translated_qbf(others):
    freed = 0
    for seed in range(500):
        truth, formula = random_qbf(random.Random(seed))
        result = decide(m.Problem((m.Premise(formula, "1"),)), options_with(**only("free-atoms", *others)))
        assert bool(result) == truth, seed
        freed += "free_literals" in result.statistics
    assert freed > 100


def test_free_atoms_agree_with_the_plain_search_among_random_carriers():
    freed = 0
    for seed in range(2500):
        rng = random.Random(seed)
        agents = rng.choice(["1", "1", "12"])
        literals = [sign for name in "pqr" for sign in (("atom", name), ("not", ("atom", name)))]
        tree = ("true",)
        for _ in range(rng.randint(2, 4)):
            parts = [("box", agent, tree) for agent in agents] + random_cnf(rng, 1, agents, rng.randint(0, 2))
            parts += [("dia", rng.choice(agents), each) for each in rng.sample(literals, rng.randint(1, 4))]
            parts += [
                ("implies", each, ("box", rng.choice(agents), each)) for each in rng.sample(literals, 2)
            ]
            tree = reduce(lambda a, b: ("and", a, b), parts)
        case = Case([tree], [], {agent: rng.choice(["K", "K", "KD", "KT"]) for agent in agents})
        result = case.decide(**only("free-atoms", *rng.sample(["single-worlds"], rng.randint(0, 1))))
        assert bool(result) == bool(case.decide(model=True, **only())), seed
        freed += "free_literals" in result.statistics
    assert freed > 100


@given(seeds)
def test_absorbed_global_clauses_keep_the_answer_and_the_certificate(seed):
    rng = random.Random(seed)
    for _ in range(5):
        case = random_case(rng.getrandbits(32), premises=(1, 3))
        atoms = [("atom", name) for name in "pqr"]
        case.everywhere = [("implies", rng.choice(atoms), rng.choice(atoms + case.local)) for _ in range(3)]
        case.local = [case.local[0], rng.choice(atoms)]
        result = case.decide(certify=True, eager=rng.random() < 0.5)
        assert (bool(result), result.certified) == (case.expected(), True)


@given(seeds)
def test_moving_boxes_out_of_a_cluster_keeps_the_answer(seed):
    rng = random.Random(seed)
    for _ in range(10):
        case = random_case(rng.getrandbits(32), logics=["S5", "KD45", "K45"])
        assert bool(case.decide(model=True)) == case.expected()


@given(seeds)
def test_chains_of_equivalences_keep_their_truth_table(seed):
    rng = random.Random(seed)
    leaves = [("atom", "p"), ("atom", "q"), ("atom", "r"), ("box", "1", ("atom", "p")), ("true",)]

    def chain(length):
        cut = rng.randint(1, max(1, length - 1))
        tree = rng.choice(leaves) if length == 1 else ("iff", chain(cut), chain(length - cut))
        return ("not", tree) if rng.random() < 0.3 else tree

    case = Case([chain(rng.randint(2, 9)) for _ in range(4)], [], {"1": rng.choice(LOGICS)})
    assert bool(case.decide(model=True)) == case.expected()


def test_putting_off_a_diamond_keeps_the_answer():
    put_off = 0
    for seed in range(600):
        rng = random.Random(seed)
        logics = {agent: rng.choice(LOGICS) for agent in "12"}
        case = Case(random_cnf(rng, 4, "12", rng.randint(4, 9)), random_cnf(rng, 2, "12", seed % 2), logics)
        result = case.decide(certify=True, **only())
        assert result.certified, seed
        put_off += "diamonds_put_off" in result.statistics
    assert put_off > 30


def test_a_diamond_that_fails_is_found_behind_one_with_an_exponential_model():
    failing = m.parse("<>(<>(a | b) & []~a & []~b)")
    for order in (1, -1):
        premises = [m.diamond(binary_tree(40)), failing, m.diamond(m.diamond(binary_tree(39)))][::order]
        problem = m.Problem(tuple(m.Premise(formula, str(at)) for at, formula in enumerate(premises)))
        assert decide(problem, options_with(engine="recar", timeout=60)).status == "unsat"


@pytest.mark.parametrize("logic", LOGICS)
def test_elimination_agrees_with_the_plain_search_beside_any_agent(logic):
    eliminated = 0
    for seed in range(150):
        rng = random.Random(seed)
        agents = rng.choice(["1", "12"])
        logics = {"1": logic, "2": rng.choice(LOGICS)}
        case = Case(
            random_cnf(rng, 2, agents, rng.randint(3, 7)), random_cnf(rng, 1, agents, seed % 2), logics
        )
        result = case.decide(**only("elimination"))
        assert bool(result) == bool(case.decide(model=True, **only())), seed
        eliminated += "decided_by_elimination" in result.statistics
    assert eliminated > 20


@pytest.mark.parametrize("denied", [4, 5])
def test_elimination_drops_a_long_clause_only_if_it_is_subsumed(denied):
    long_clause = " | ".join(f"a{at}" for at in range(200))
    reasons = [f"a{at} -> []b{at % 5}" for at in range(200)]
    denials = [f"<>~b{at}" for at in range(denied)]
    # All but one of its literals are in the long clause.
    near_miss = "a0 | a1 | c"
    formula = m.diamond(m.all_of(map(m.parse, (near_miss, *reasons, *denials, long_clause))))
    result = decide(m.Problem((m.Premise(formula, "1"),)), options_with(**only("elimination")))
    assert (bool(result), result.statistics["decided_by_elimination"]) == (denied < 5, 1)


def test_counting_survives_further_clauses():
    rng = random.Random(0)
    atoms = [m.atom(name) for name in sorted(pigeonhole(15).atoms())]
    extra = [m.any_of(rng.sample(atoms, 3)) for _ in range(5)]
    assert m.solve([pigeonhole(15), *extra], timeout=60).status == "unsat"


def test_a_query_makes_only_the_worlds_and_rules_that_it_touches():
    rules = [m.atom(f"c{at}") >> m.diamond(m.atom(f"c{at + 1}")) for at in range(5000)]
    result = m.solve("c4990", global_premises=rules)
    assert (bool(result), result.statistics["worlds"] <= 11) == (True, True)


@pytest.mark.parametrize(("family", "size"), [("muddy-children", 20), ("muddy-announced", 10)])
def test_muddy_children_need_no_world_off_the_path_of_the_proof(family, size):
    result = decide(generate(family, size, 0), options_with(timeout=60, certify=True))
    assert (result.status, result.statistics["worlds"] < 1000) == ("unsat", True)


@pytest.mark.parametrize("muddy_count", [10, 19])
def test_the_search_heads_for_the_conflict_where_only_some_children_are_muddy(muddy_count):
    children = range(20)
    muddy = random.Random(muddy_count).sample(children, muddy_count)
    sight = [f"global [c{i}]m{j} | [c{i}]~m{j}" for i in children for j in children if i != j]
    state = " & ".join(f"{'~' * (i not in muddy)}m{i}" for i in children)
    father = " | ".join(f"m{i}" for i in children)
    nobody_knows = " & ".join(f"~([c{i}]m{i} | [c{i}]~m{i})" for i in children)
    outcome = f"[!{father}]" + f"[!{nobody_knows}]" * (muddy_count - 1) + f"[c{muddy[0]}]m{muddy[0]}"
    (problem,) = m.parse_problems("\n".join([*sight, state, f"|= {outcome}"]))
    result = m.solve(problem, "S5", timeout=20, certify=True)
    assert (result.status, result.certified, result.statistics["worlds"] < 1000) == ("unsat", True, True)


def test_one_world_serves_all_the_siblings_that_it_fits():
    fixed = m.all_of(m.atom(f"p{at}") for at in range(30))
    diamonds = [m.diamond(m.atom("q") & m.atom(f"p{at}")) for at in range(30)]
    assert m.solve([m.box(fixed), *diamonds], "K4").statistics["worlds"] <= 3


@given(seeds)
def test_a_core_survives_every_simplification(seed):
    case = random_case(seed, premises=(3, 6))
    problem = case.problem()
    formulas = [premise.formula for premise in problem.premises if not premise.is_global]
    solver = m.Solver(
        case.logic_choice(), global_premises=[p.formula for p in problem.premises if p.is_global]
    )
    solver._options = options_with(**only(*TECHNIQUES))
    assert bool(solver.solve(formulas)) == case.expected()
    core = solver.get_core()
    assert core is None or not case.expected([case.local[formulas.index(formula)] for formula in core])


def test_a_long_chain_of_global_rules_is_refuted_in_a_few_conflicts():
    rules = [f"p{at} -> p{at + 1}" for at in range(2000)]
    result = m.solve("<>p0 & []~p2000", global_premises=rules, engine="recar")
    assert result.status is m.Status.UNSAT
    assert result.statistics["conflicts"] < 10
    assert not m.solve("<>p0 & []~p2000", global_premises=rules, engine="recar", certify=True)


def test_a_large_rule_set_is_walked_once():
    rules = 3000
    result = decide(generate("terminology", rules, 0), DEFAULTS)
    assert result.status is m.Status.SAT
    assert result.statistics["recursive_calls"] <= rules


def one_of_many_pairs(count):
    """Rules by which each world has just one x and one y."""
    xs, ys = ([m.atom(f"{name}{at}") for at in range(count)] for name in "xy")
    rules = [each >> m.all_of(~other for other in row if other != each) for row in (xs, ys) for each in row]
    pairs = [x & y for x in xs for y in ys]
    return [m.any_of(pairs), *rules], pairs


def test_a_wide_global_disjunction_waits_for_the_narrow_one_of_a_request():
    rules, pairs = one_of_many_pairs(30)
    diamonds = [m.diamond(first | second) for first, second in zip(pairs[-30:], pairs[-61:-31], strict=True)]
    result = m.solve(diamonds, global_premises=rules, model=True)
    assert (bool(result), result.statistics["conflicts"] < 10) == (True, True)


def test_wide_disjunctions_are_satisfied_whatever_goes_before_them():
    for seed in range(60):
        rng = random.Random(seed)
        rules, pairs = one_of_many_pairs(10)
        allowed = [set(rng.sample(pairs, rng.choice([3, 70, 90]))) for _ in range(4)]
        first, second, boxed, wanted = (m.any_of(pair for pair in pairs if pair in each) for each in allowed)
        local = [m.box(boxed), m.diamond(wanted), m.diamond(m.atom("a") | m.atom("b"))]
        result = m.solve(local, global_premises=[*rules, first, second], certify=True)
        assert (bool(result), result.certified) == (bool(set.intersection(*allowed)), True), seed
