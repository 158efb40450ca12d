"""Scalable families of problems, each written from its definition."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial, reduce
from itertools import combinations, pairwise, permutations
from typing import NamedTuple

from modalsat.modal.formula import (
    TRUE,
    Formula,
    after_announcing,
    all_of,
    any_of,
    atom,
    box,
    common_knowledge,
    diamond,
    iff,
)
from modalsat.modal.logics import S5, Logics
from modalsat.modal.problem import Premise, Problem, with_global_premises


class Family(NamedTuple):
    build: Callable[[int, random.Random], Problem]
    expected: str | None
    largest_size: int  # past which the file would take gigabytes
    description: str


def _problem(
    formulas: Iterable[Formula], logics: Logics | None = None, everywhere: Iterable[Formula] = ()
) -> Problem:
    premises = (Premise(formula, str(position)) for position, formula in enumerate(formulas, 1))
    return with_global_premises(Problem(tuple(premises), logic=logics or Logics()), list(everywhere))


def _boxed(formula: Formula, times: int) -> Formula:
    for _ in range(times):
        formula = box(formula)
    return formula


def _stays(variable: Formula) -> Formula:
    return (variable >> box(variable)) & (~variable >> box(~variable))


def branching(size: int) -> list[Formula]:
    """Halpern and Moses (1992): d_i marks depth i or more, and p_i is chosen at depth i and then kept."""
    deep = [atom(f"d{level}") for level in range(size + 2)]
    bits = [atom(f"p{level}") for level in range(size + 1)]
    exactly = [deep[level] & ~deep[level + 1] for level in range(size + 1)]
    rules = [deep[level + 1] >> deep[level] for level in range(size + 1)]
    for level in range(1, size + 1):
        values = (bits[level], ~bits[level])
        rules.append(deep[level] >> all_of(value >> box(deep[level] >> value) for value in values))
        rules.append(exactly[level - 1] >> all_of(diamond(exactly[level] & value) for value in values))
    return [exactly[0], *(_boxed(all_of(rules), depth) for depth in range(size + 1))]


def branching_refuted(size: int, rng: random.Random) -> Problem:
    """The tree has a leaf for every valuation, so one of them cannot be forbidden."""
    leaf = all_of(rng.choice([atom(f"p{level}"), ~atom(f"p{level}")]) for level in range(1, size + 1))
    return _problem([*branching(size), _boxed(~leaf, size)])


def pigeonhole(pigeons: int, holes: int) -> Problem:
    """In some successor each pigeon has a hole, and in every successor no two share one."""
    sits = [[box(atom(f"p{pigeon}_{hole}")) for hole in range(holes)] for pigeon in range(pigeons)]
    apart = (
        ~(first[hole] & second[hole]) for first, second in combinations(sits, 2) for hole in range(holes)
    )
    return _problem([diamond(all_of(map(any_of, sits))), box(all_of(apart))])


def pigeonhole_with_extras(holes: int, rng: random.Random) -> Problem:
    """The clauses in a random order, with more that say of a quarter of the holes that they are used."""
    sits = [[atom(f"p{pigeon}_{hole}") for hole in range(holes)] for pigeon in range(holes + 1)]
    clauses = [any_of(places) for places in sits]
    clauses += [
        ~first[hole] | ~second[hole] for first, second in combinations(sits, 2) for hole in range(holes)
    ]
    for hole in rng.sample(range(holes), max(1, holes // 4)):
        clauses.append(any_of(places[hole] for places in sits))
    rng.shuffle(clauses)
    return _problem([diamond(all_of(clauses))])


def parity(size: int, rng: random.Random) -> Problem:
    """A chain of equivalences has the same value in any order, which is hard for resolution to show."""
    variables = [atom(f"p{number}") for number in range(size)]
    return _problem([box(reduce(iff, variables)), diamond(~reduce(iff, rng.sample(variables, size)))])


def counter(width: int, may_fill: bool) -> Problem:
    """The root holds 0, and each world has a successor, which holds the next number modulo 2 ** `width`."""
    bits = [atom(f"b{place}") for place in range(width)]
    rules, carry = [diamond(TRUE)], TRUE
    for place, bit in enumerate(bits):
        rules += [iff(bit, ~carry) >> box(bit), iff(bit, carry) >> box(~bit)]
        carry = carry & bit if place else bit
    return _problem([all_of(~bit for bit in bits)], everywhere=rules if may_fill else [*rules, ~carry])


def terminology(size: int, rng: random.Random) -> Problem:
    """A tree of concepts, with existential restrictions over ten roles, definitions and disjoint siblings.

    It has a model with a world for each concept, in which that concept and its ancestors are true.
    """
    concepts = [atom(f"c{number}") for number in range(size)]
    roles = [f"role{number}" for number in range(10)]
    children: dict[int, list[Formula]] = {}
    rules = []
    for number, concept in enumerate(concepts[1:], 1):
        parent = rng.randint(max(0, number // 4 - 1), number // 4)
        children.setdefault(parent, []).append(concept)
        rules.append(concept >> concepts[parent])
        for _ in range(rng.choice([0, 0, 1, 2])):
            rules.append(concept >> diamond(rng.choice(concepts), rng.choice(roles)))
        if rng.random() < 0.1:
            restriction = diamond(concepts[rng.randrange(number)], rng.choice(roles))
            rules.append(iff(atom(f"d{number}"), concepts[parent] & restriction))
    for siblings in children.values():
        if rng.random() < 0.3:
            rules += [~(first & second) for first, second in combinations(siblings, 2)]
    asked = rng.sample(concepts, min(20, size))
    return _problem((diamond(concept, roles[0]) for concept in asked), everywhere=rules)


def muddy_children(size: int) -> Problem:
    """`round_t`: the father has spoken, and t times since then no child has known that it is muddy."""
    children = [f"c{number}" for number in range(1, size + 1)]
    muddy = {child: atom(f"muddy_{child}") for child in children}
    rounds = [atom(f"round_{number}") for number in range(size)]
    rules = [rounds[0] >> any_of(muddy.values())]
    for child in children:
        seen = (state for other in children if other != child for state in (muddy[other], ~muddy[other]))
        rules.append(all_of(state >> box(state, child) for state in seen))
    for earlier, later in pairwise(rounds):
        rules.append(
            later >> (earlier & all_of(diamond(earlier & ~muddy[child], child) for child in children))
        )
    premises = (Premise(rule, str(position), True) for position, rule in enumerate(rules, 1))
    all_know = all_of(box(rounds[-1] >> muddy[child], child) for child in children)
    return Problem(tuple(premises), rounds[-1] >> all_know, logic=Logics(S5))


def muddy_children_announced(size: int) -> Problem:
    """All are muddy, and all know it once it has been announced `size` - 1 times that none does."""
    muddy = {f"c{number}": atom(f"muddy_c{number}") for number in range(1, size + 1)}

    def knows_whether(child: str, fact: Formula) -> Formula:
        return box(fact, child) | box(~fact, child)

    sight = all_of(knows_whether(child, muddy[other]) for child, other in permutations(muddy, 2))
    nobody_knows = all_of(~knows_whether(child, fact) for child, fact in muddy.items())
    outcome = all_of(box(fact, child) for child, fact in muddy.items())
    for _ in range(size - 1):
        outcome = after_announcing(nobody_knows, outcome)
    problem = _problem([common_knowledge(sight, muddy), *muddy.values()], Logics(S5))
    return replace(problem, conclusion=after_announcing(any_of(muddy.values()), outcome))


def colouring(colours: int) -> Problem:
    """A world is a colour of the Mycielski graph that needs this many, so that is the smallest model's size."""
    count, edges = (1, []) if colours == 1 else (2, [(0, 1)])
    for _ in range(colours - 2):
        shadows = [edge for a, b in edges for edge in ((a, b + count), (b, a + count))]
        edges += shadows + [(vertex + count, 2 * count) for vertex in range(count)]
        count = 2 * count + 1
    has = [atom(f"c{vertex}") for vertex in range(count)]
    return _problem([*map(diamond, has), box(all_of(~has[a] | ~has[b] for a, b in edges))], Logics(S5))


def modal_3cnf(size: int, rng: random.Random, is_tense: bool = False) -> Problem:
    """After Patel-Schneider and Sebastiani (2003): depth 2, `size` + 2 atoms, and half the literals modal."""
    variables = [atom(f"p{number}") for number in range(1, size + 3)]

    def clause(depth: int) -> Formula:
        plain = rng.choice([1, 2]) if depth else 3
        parts = rng.sample(variables, plain) + [
            box(clause(depth - 1), converse=is_tense and rng.random() < 0.5) for _ in range(3 - plain)
        ]
        return any_of(rng.choice([part, ~part]) for part in parts)

    # Tense formulas stay satisfiable up to about this many clauses for each atom.
    return _problem(clause(2) for _ in range((150 if is_tense else 40) * len(variables)))


class Qbf(NamedTuple):
    universal: Sequence[bool]  # for each variable, outermost first
    clauses: Sequence[Sequence[int]]  # over the variables 1, 2, ...


def random_qbf(size: int, rng: random.Random) -> Qbf:
    """Four alternating blocks of `size` variables. Each clause has one universal and three existential ones."""
    universal = [block % 2 == 0 for block in range(4) for _ in range(size)]
    kinds = {
        kind: [v for v, is_universal in enumerate(universal, 1) if is_universal == kind]
        for kind in (True, False)
    }
    clauses = [
        [rng.choice(kinds[True]), *rng.sample(kinds[False], min(3, 2 * size))] for _ in range(12 * size)
    ]
    return Qbf(universal, [[variable * rng.choice([1, -1]) for variable in clause] for clause in clauses])


def five_block_qbf(size: int, rng: random.Random) -> Qbf:
    """Five alternating blocks of `size` variables, the first existential, and 2.5 clauses for each variable.

    Each clause has three existential variables and two universal ones.
    """
    universal = [block % 2 == 1 for block in range(5) for _ in range(size)]
    chosen = [v for v, is_universal in enumerate(universal, 1) if not is_universal]
    given = [v for v, is_universal in enumerate(universal, 1) if is_universal]
    clauses = (rng.sample(chosen, 3) + rng.sample(given, 2) for _ in range(5 * len(universal) // 2))
    return Qbf(universal, [[variable * rng.choice([1, -1]) for variable in clause] for clause in clauses])


def _levels(qbf: Qbf) -> list[Formula]:
    """Ladner (1977): variable i is chosen at depth i and kept below it, and the leaves satisfy the clauses."""
    variables = [atom(f"x{number}") for number in range(1, len(qbf.universal) + 1)]
    levels = []
    for depth, (variable, is_universal) in enumerate(zip(variables, qbf.universal, strict=True)):
        choice = diamond(variable) & diamond(~variable) if is_universal else diamond(TRUE)
        levels.append(all_of([choice, *map(_stays, variables[:depth])]))
    literals = ((variables[v - 1] if v > 0 else ~variables[-v - 1] for v in clause) for clause in qbf.clauses)
    return [*levels, all_of(map(any_of, literals))]


def ladner_translation(qbf: Qbf) -> Problem:
    """A premise for each depth."""
    return _problem(_boxed(level, depth) for depth, level in enumerate(_levels(qbf)))


def nested_translation(qbf: Qbf) -> Problem:
    """One premise, with one box for each depth."""
    return _problem([reduce(lambda below, level: level & box(below), reversed(_levels(qbf)))])


FAMILIES = {
    "branching": Family(
        lambda size, _: _problem(branching(size)), "sat", 1000, "a binary tree of depth SIZE, in K"
    ),
    "branching-unsat": Family(branching_refuted, "unsat", 1000, "the same with one leaf forbidden"),
    "pigeonhole": Family(
        lambda size, _: pigeonhole(size + 1, size), "unsat", 200, "SIZE + 1 pigeons in SIZE holes, in K"
    ),
    "pigeonhole-sat": Family(
        lambda size, _: pigeonhole(size, size), "sat", 200, "SIZE pigeons in SIZE holes"
    ),
    "pigeonhole-extra": Family(
        pigeonhole_with_extras, "unsat", 200, "one pigeon too many, with extra clauses, shuffled"
    ),
    "parity": Family(
        parity, "unsat", 1_000_000, "two orders of a chain of equivalences over SIZE atoms, in K"
    ),
    "counter": Family(
        lambda size, _: counter(size, True), "sat", 1000, "global premises that count with SIZE bits, in K"
    ),
    "counter-unsat": Family(
        lambda size, _: counter(size, False), "unsat", 1000, "the same with the last number forbidden"
    ),
    "terminology": Family(terminology, "sat", 1_000_000, "an ontology of SIZE concepts, as global premises"),
    "muddy-children": Family(lambda size, _: muddy_children(size), "unsat", 500, "SIZE agents, in S5"),
    "muddy-announced": Family(
        lambda size, _: muddy_children_announced(size),
        "unsat",
        500,
        "the same with common knowledge and announcements",
    ),
    "colouring": Family(lambda size, _: colouring(size), "sat", 14, "needs exactly SIZE worlds, in S5"),
    "3cnf": Family(modal_3cnf, None, 10_000, "random modal 3CNF of depth 2 over SIZE + 2 atoms"),
    "3cnf-tense": Family(
        partial(modal_3cnf, is_tense=True), None, 10_000, "the same with half of the boxes converse"
    ),
    "qbf": Family(
        lambda size, rng: ladner_translation(random_qbf(size, rng)),
        None,
        300,
        "a random QBF of 4 x SIZE variables, in K",
    ),
    "qbf-nested": Family(
        lambda size, rng: nested_translation(five_block_qbf(size, rng)),
        None,
        300,
        "a random QBF of 5 x SIZE variables, as one formula",
    ),
}


def generate(family: str, size: int, seed: int) -> Problem:
    return FAMILIES[family].build(size, random.Random(f"{family} {size} {seed}"))
