import gzip
import random
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import combinations, product

import pytest
from conftest import shared_table
from hypothesis import given
from problems import Case, pigeonhole, random_case, seeds
from slow_oracle import LOGICS

from modalsat import (
    InputError,
    UsageError,
    any_of,
    box,
    diamond,
    parse,
    parse_problems,
    prove,
    solve,
    verify_proof,
)
from modalsat.modal.logics import logics_from
from modalsat.proofs.checker import ProofRejected, check_lines
from modalsat.proofs.formulas import TRUE
from modalsat.proofs.rules import ModalStep, check_axiom
from modalsat.proofs.theory import Theory, Unsound

VERSION_1 = """modalsat proof 1
a 2 "p"
a 3 "q"
b 4 "1" 2
c 5 -2 -3
b 6 "1" -5
l 1 4
l 2 -6
x 3 -5 -2
m 4 "1" -6 -4 6 0 3
r 5 0 1 2 4
"""


def accepts(lines, problem):
    try:
        check_lines(lines, problem, "proof", lambda: None)
    except ProofRejected:
        return False
    return True


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("proofs") / "proof"


def proof_of(case, path, **options):
    return None if case.decide(proof=str(path), **options) else path.read_text().splitlines()


@given(seeds)
def test_every_refutation_has_a_proof(path, seed):
    for offset in range(10):
        case = random_case(seed * 10 + offset)
        lines = proof_of(case, path, eager=offset % 3 == 0)
        assert (lines is None) == case.expected()
        assert lines is None or accepts(lines, case.problem())


@pytest.mark.parametrize("logic", LOGICS)
def test_the_table_of_logics_is_certified(logic):
    for row in shared_table("cases/logics.tsv"):
        if row[logic] == "UNSAT":
            assert solve(
                row["formula"], logic, global_premises=row["global"] or (), certify=True
            ).certified, row


def test_a_long_search_is_certified():
    result = solve(diamond(box(pigeonhole(7))) & box(diamond(~pigeonhole(1))), certify=True)
    assert result.certified


def damaged(lines, rng):
    """A step dropped, a literal flipped or replaced, another agent or rule, or a local premise made global."""
    lines = list(lines)
    at = rng.randrange(1, len(lines))
    words = lines[at].split()
    position = rng.randrange(len(words))
    word = words[position]
    if word.startswith('"'):
        words[position] = rng.choice(['"1"', '"2"', '"p"', '"q"'])
    elif position == 0:
        words[0] = {"l": "g", "m": "f", "f": "m", "r": "x", "g": "x"}.get(word, "l")
    else:
        words[position : position + 1] = rng.choice(
            [[], [str(-int(word))], [words[1]], [str(rng.randint(-9, 9))]]
        )
    lines[at : at + 1] = rng.choice([[], [" ".join(words)], [" ".join(words)]])
    return lines


def satisfiable_neighbours(case):
    """In a weaker logic, with a global premise made local, or with a premise less."""
    neighbours = [
        replace(case, logics={**case.logics, agent: logic}) for agent in case.logics for logic in LOGICS
    ]
    neighbours.append(Case(case.local + case.everywhere, [], case.logics))
    neighbours += [
        replace(case, local=case.local[:at] + case.local[at + 1 :]) for at in range(len(case.local))
    ]
    return [neighbour for neighbour in neighbours if neighbour.decide()]


def test_no_proof_passes_for_a_satisfiable_problem(path):
    offered = 0
    for seed in range(200):
        case, rng = random_case(seed), random.Random(seed)
        lines = proof_of(case, path)
        for neighbour in satisfiable_neighbours(case) if lines else ():
            problem = neighbour.problem()
            for attempt in (lines, damaged(lines, rng), damaged(damaged(lines, rng), rng)):
                assert not accepts(attempt, problem), (seed, attempt)
                offered += 1
    assert offered > 300


@pytest.mark.parametrize("logic", ["K", "KD", "KT", "KB", "K4", "K5", "K45", "KB5", "S4"])
def test_no_step_that_the_rules_allow_is_unsound(logic):
    """Offers every small modal step. Whatever is accepted must be a theorem."""
    texts = ["p", "[]p", "<>p", "[][]p", "<><>p", "[]<>p", "<>[]p", "[2]p", "[]false"]
    theory = Theory(logics_from(logic), lambda: None)
    meaning = dict(zip(theory.formulas.literals_of([*map(parse, texts)]), map(parse, texts), strict=True))
    meaning |= {-literal: ~formula for literal, formula in meaning.items()}
    accepted = 0
    for clause in [*combinations(meaning, 2), *((literal,) for literal in meaning)]:
        steps = [(partial(check_axiom, order, theory), [TRUE]) for order in (clause, clause[::-1])]
        for is_far, witnessed, literal in product(
            (False, True), (TRUE, *(-each for each in clause)), meaning
        ):
            step = ModalStep(clause, "1", is_far, theory)
            steps += [
                (partial(step.check, witnessed, source), source)
                for source in ([literal], [literal, -literal])
            ]
        for check, source in steps:
            with suppress(Unsound):
                check()
                accepted += 1
                theorem = any_of(meaning.get(each, parse("true")) for each in source)
                assert prove(any_of(map(meaning.get, clause)), logic, global_premises=theorem), (
                    clause,
                    source,
                )
    assert accepted > 50


@pytest.mark.parametrize(
    ("old", "new", "line", "reason"),
    [
        ("proof 1", "proof 3", 1, "newer"),
        ("modalsat proof 1", "p cnf 1 1", 1, "starts with"),
        ("r 5 0 1 2 4\n", "", 10, "ends before"),
        ("r 5 0 1 2 4\n", "r", 11, "cut short"),
        ("r 5 0 1 2 4", "r 5 0 1 2", 11, "no conflict"),
        ("x 3 -5 -2\n", "", 9, "no step '3'"),
        ("x 3 -5 -2", "x 3 -5 2", 9, "no axiom"),
        ("x 3 -5 -2", "x 3 -4 2", 9, "no axiom of K"),
        ("x 3 -5 -2", "l 3 4", 10, "local premise"),
        ("c 5 -2 -3", "c 5 -2 -5", 5, "not defined"),
        ('m 4 "1"', 'm 4 "2"', 10, "this agent"),
        ('m 4 "1" -6', 'm 4 "1" 1', 10, "axiom D"),
        ("l 1 4", "g 1 4", 7, "no such global premise"),
        ('a 3 "q"', 'a 3 "r"', 8, "no such premise"),
        ('a 3 "q"', 'a 2 "q"', 3, "twice"),
    ],
)
def test_a_rejection_gives_the_line_and_the_reason(old, new, line, reason):
    (problem,) = parse_problems("[]p |= [](p | q)")
    assert accepts(VERSION_1.splitlines(), problem)
    with pytest.raises(ProofRejected, match=f"proof:{line}: .*{reason}"):
        check_lines(VERSION_1.replace(old, new).splitlines(), problem, "proof", lambda: None)


@pytest.mark.parametrize("name", ["proof", "proof.gz", "proof.xz", "proof.bz2"])
def test_proof_files(tmp_path, name):
    claim = '["a b"]"x y" -> "x y"'
    assert not prove(claim, proof=tmp_path / name)
    assert not list(tmp_path.iterdir())
    assert prove(claim, "KT", proof=tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(b"modalsat") == (name == "proof")
    verify_proof(tmp_path / name, logic="S4", conclusion=claim)
    with pytest.raises(InputError, match="no axiom of K4"):
        verify_proof(tmp_path / name, logic="K4", conclusion=claim)
    (tmp_path / name).write_bytes(gzip.compress(VERSION_1.encode())[:-20])
    with pytest.raises(InputError, match="truncated"):
        verify_proof(tmp_path / name, "[]p", conclusion="[](p | q)")


def test_what_cannot_write_proofs_says_so_first():
    for options in ({"engine": "mosaic"}, {"backend": "pysat:glucose4"}):
        with pytest.raises(UsageError, match="cannot write proofs"):
            solve("p", certify=True, **options)


def test_the_commands(cli, tmp_path):
    assert cli("check", "-e", "[]p |= [](p | q)", "--proof", "why.gz").stdout == "VALID\n"
    assert cli("verify", "-e", "[]p |= [](p | q)", "--proof", "why.gz").stdout == "VERIFIED\n"
    done = cli("verify", "-e", "p |= [](p | q)", "--proof", "why.gz")
    assert (done.returncode, done.stdout[:17]) == (1, "REJECTED: why.gz:")
    done = cli("check", "-e", "p & ~p", "--proof", "/dev/full")
    assert (done.returncode, done.stdout) == (1, "")
