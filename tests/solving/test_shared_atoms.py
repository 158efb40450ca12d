"""The method that plays a QBF game, on formulas whose atoms persist."""

import random
from functools import cache
from itertools import product

import pytest
from problems import only

import modalsat as m
from modalsat.bench.families import Qbf, ladner_translation, nested_translation
from modalsat.modal.logics import logics_from
from modalsat.options import options_with
from modalsat.solving.decide import decide

WON = "decided_with_shared_atoms"


def alone(formulas, logic="K", **options):
    problem = m.Problem(tuple(m.Premise(each, "") for each in formulas), logic=logics_from(logic))
    return decide(problem, options_with(**only("shared-atoms"), **options))


def kept(atom):
    return (atom >> m.box(atom)) & (~atom >> m.box(~atom))


def is_true(qbf):
    """By trying both values of each variable in turn."""

    @cache
    def rest(variable, clauses):
        if not clauses or frozenset() in clauses:
            return not clauses
        branches = (
            rest(variable + 1, frozenset(each - {-literal} for each in clauses if literal not in each))
            for literal in (variable, -variable)
        )
        return (all if qbf.universal[variable - 1] else any)(branches)

    return rest(1, frozenset(map(frozenset, qbf.clauses)))


def random_qbf(rng):
    """Gates and long clauses, so that preprocessing neither settles it at once nor leaves it alone."""
    size = rng.randint(6, 14)
    universal = [False, *(rng.random() < 0.35 for _ in range(size - 3)), False, False]
    chosen = [variable for variable in range(1, size + 1) if not universal[variable - 1]]

    def signed(variables):
        return [variable * rng.choice([1, -1]) for variable in variables]

    clauses = [
        signed({*rng.sample(chosen, 2), *rng.sample(range(1, size + 1), rng.randint(2, 4))})
        for _ in range(rng.randint(size, 6 * size))
    ]
    for output in rng.sample(chosen, rng.randint(0, 3)):
        first, second = signed(rng.sample(range(1, size + 1), 2))
        clauses += [[-output, first], [-output, second], [output, -first, -second]]
    return Qbf(universal, clauses)


def random_circuit(rng):
    """Each existential variable may be a gate over any others, so its truth hangs on the order of the quantifiers."""
    universal = [False, True, *(rng.random() < 0.4 for _ in range(rng.randint(0, 4))), False]
    variables, clauses = range(1, len(universal) + 1), []
    for output in variables:
        if not universal[output - 1] and rng.random() < 0.8:
            others = rng.sample([each for each in variables if each != output], rng.randint(1, 2))
            inputs = [each * rng.choice([1, -1]) for each in others]
            clauses += [*([-output, each] for each in inputs), [output, *(-each for each in inputs)]]
    return Qbf(universal, clauses or [[1]])


def check_qbf(seed, make=random_qbf):
    rng = random.Random(seed)
    qbf = make(rng)
    problem = rng.choice([ladner_translation, nested_translation])(qbf)
    result = alone(
        [premise.formula for premise in problem.premises],
        rng.choice(["K", "KD"]),
        model=seed % 2 == 0,
        certify=seed % 2 == 1,
    )
    assert seed % 2 == 0 or result.certified, seed
    assert bool(result) == (WON in result.statistics) == is_true(qbf), seed
    return WON in result.statistics


def test_translated_qbfs_agree_with_trying_every_value():
    assert 40 < sum(map(check_qbf, range(200))) < 160


def test_preprocessing_keeps_to_the_order_of_the_quantifiers():
    assert 60 < sum(check_qbf(seed, random_circuit) for seed in range(300)) < 240


def check_modal(seed):
    """Any modal formulas, with some atoms kept at some depths, or kept only in one sign or under a condition."""
    rng, atoms = random.Random(seed), m.atoms("p q r s")

    def literal():
        return rng.choice([lambda each: each, m.Formula.__invert__])(rng.choice(atoms))

    def part(depth):
        if not depth or rng.random() < 0.4:
            return literal()
        return rng.choice([m.box, m.diamond])(
            rng.choice([m.all_of, m.any_of])(part(depth - 1) for _ in range(2))
        )

    def level(depth):
        parts = [m.any_of(part(depth) for _ in range(rng.randint(1, 3))) for _ in range(rng.randint(0, 3))]
        if depth:
            branch, one_way = rng.choice(atoms), literal()
            parts += [kept(atom) for atom in rng.sample(atoms, rng.randint(1, 3))]
            extras = [
                m.diamond(branch) & m.diamond(~branch),
                one_way >> m.box(one_way),
                literal() | kept(branch),
            ]
            parts += [*rng.sample(extras, rng.randint(0, 2)), m.box(level(depth - 1))]
        return m.all_of(parts)

    formula, logic = level(rng.randint(1, 4)), rng.choice(["K", "K", "KD"])
    result = alone([formula], logic, model=True)
    assert alone([formula], logic, certify=True).certified, seed
    assert bool(result) == bool(m.solve(formula, logic, engine="recar")), seed
    return WON in result.statistics


def test_modal_formulas_agree_with_the_plain_search():
    assert 90 < sum(map(check_modal, range(300))) < 270


@pytest.mark.parametrize("logic", ["KT", "K4", "KB", "K5"])
def test_it_stays_out_of_other_logics(logic):
    assert WON not in alone([kept(m.atom("p")), m.parse("<>q & <>~q")], logic).statistics


def test_a_tree_of_a_billion_worlds_is_certified():
    qbf = Qbf([True] * 30 + [False], [[31, variable] for variable in range(1, 31)])
    result = alone([premise.formula for premise in nested_translation(qbf).premises], certify=True)
    assert (WON in result.statistics, result.certified) == (True, True)


def parity_chain(length):
    """Each existential variable is the parity of the universal ones before it, so no two leaves are alike."""
    clauses = []
    for parity in range(3, 2 * length + 2, 2):
        for first, second in product([1, -1], repeat=2):
            clauses.append([first * (parity - 2), second * (parity - 1), -first * second * parity])
    return [
        premise.formula
        for premise in nested_translation(Qbf([False, *[True, False] * length], clauses)).premises
    ]


@pytest.mark.parametrize("announced", ["true", "~u"])
def test_a_model_too_large_to_list_has_a_skolem_model(announced, tmp_path):
    aside = m.parse(announced) & m.after_announcing(m.parse(announced), m.parse("[]~v"))
    formulas, path = [*parity_chain(30), *[aside] * (announced != "true")], tmp_path / "certificate"
    assert alone(formulas, certificate=str(path)).certified
    assert path.read_text().startswith("modalsat skolem-model 1")
    assert m.verify_certificate(path, formulas)
