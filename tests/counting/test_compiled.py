"""Compiled forms, their answers and their files."""

import json
import random
from collections import Counter
from hashlib import sha256
from pathlib import Path

import pytest
from brute_force import assignments, dimacs_text, parity, random_clauses

import modalsat as m
from modalsat.counting.options import TARGETS

SAMPLES = Path(__file__).parent / "samples"
each_target = pytest.mark.parametrize("target", TARGETS)


def literals_of(values):
    return tuple(int(name) if holds else -int(name) for name, holds in values.items())


def check_answers(seed, target):
    clauses, shown = random_clauses(seed, 10)
    compiled, everything = (
        m.compile_situations(dimacs_text(clauses, shown), target=target),
        assignments(clauses, shown),
    )
    rng = random.Random(seed)
    for size in range(min(4, len(shown) + 1)):
        given = [rng.choice([1, -1]) * each for each in rng.sample(shown, size)]
        expected = [set(each) for each in everything if set(given) <= set(each)]
        assert compiled.count(given) == len(expected), seed
        forced, sample = compiled.forced(given), compiled.sample(3, given=given, seed=seed)
        if expected:
            assert set(literals_of(forced)) == set.intersection(*expected), seed
            assert [set(literals_of(each)) in expected for each in sample] == [True] * 3, seed
        else:
            assert (forced, sample) == (None, []), seed


@each_target
def test_answers_against_brute_force(target):
    for seed in range(250):
        check_answers(seed, target)


def decision_dnnf_models(text, size):
    """Reads d4's format on its own, and checks that conjunctions are decomposable and disjunctions decide."""
    kinds, arcs = {}, {}
    for first, second, *rest in map(str.split, text.splitlines()):
        assert rest.pop() == "0"
        if first in "oatf":
            assert int(second) == len(kinds) + 1
            kinds[second], arcs[second] = first, []
        else:
            assert second in kinds
            arcs[first].append((second, set(map(int, rest))))

    def terms(node):
        branches = []
        for target, literals in arcs[node]:
            below = terms(target)
            assert not any(abs(each) in map(abs, term) for term in below for each in literals)
            branches.append([term | literals for term in below])
        if kinds[node] == "o":
            assert len(branches) == 1 or any(-each in arcs[node][1][1] for each in arcs[node][0][1])
            return [term for branch in branches for term in branch]
        joined = [set()] * (kinds[node] != "f")
        for branch in branches:
            assert not {abs(each) for term in joined for each in term} & {
                abs(each) for term in branch for each in term
            }
            joined = [left | right for left in joined for right in branch]
        return joined

    return {each for term in terms("1") for each in assignments([[one] for one in term], range(1, size + 1))}


def test_the_file_is_a_decision_dnnf_in_the_format_of_d4(tmp_path):
    for seed in range(80):
        clauses, shown = random_clauses(seed, 8)
        m.compile_situations(dimacs_text(clauses, shown)).save(tmp_path / "c.nnf")
        assert json.loads((tmp_path / "c.nnf.json").read_text())["names"] == list(map(str, shown))
        expected = {
            tuple(at if literal > 0 else -at for at, literal in enumerate(each, 1))
            for each in assignments(clauses, shown)
        }
        assert decision_dnnf_models((tmp_path / "c.nnf").read_text(), len(shown)) == expected, seed


@each_target
def test_samples_are_uniform_and_follow_the_seed(target):
    clauses = [[1, 2, 3], [-1, -2], [-1, 4], *parity([2, 4, 5], True)]
    compiled = m.compile_situations(dimacs_text(clauses, range(1, 7)), target=target)
    expected = {each for each in assignments(clauses, range(1, 7)) if 5 not in each}
    draws = Counter(map(literals_of, compiled.sample(200 * len(expected), given=-5, seed=1)))
    assert set(draws) == expected
    assert all(150 < count < 250 for count in draws.values())
    assert compiled.sample(9, seed=2) == compiled.sample(9, seed=2) != compiled.sample(9, seed=3)


def test_an_affine_tree_has_one_decision_for_each_parity_constraint(tmp_path):
    rng = random.Random(1)
    # Each constraint has a new highest variable, so they are independent.
    scopes = [[*rng.sample(range(1, last), 3), last] for last in range(61, 161)]
    clauses = [clause for scope in scopes for clause in parity(scope, rng.random() < 0.5)]
    compiled = m.compile_situations(dimacs_text(clauses, range(1, 161)), target="eadt")
    assert (compiled.count(), compiled.count(160)) == (2**60, 2**59)
    compiled.save(tmp_path / "x")
    assert (tmp_path / "x").read_text().count("d") == 100


def test_an_affine_tree_decides_on_a_parity_that_is_not_forced(tmp_path):
    odd = [" <-> ".join(f"{name}{at}" for at in range(12)) for name in "pq"]
    compiled = m.compile_situations(f"({odd[0]}) | ({odd[1]})", target="eadt")
    compiled.save(tmp_path / "x")
    assert compiled.count() == 3 * 2**22
    assert (tmp_path / "x").read_text().count("d") < 10


@each_target
def test_formulas_are_given_by_text_or_value(target, tmp_path):
    p, q = m.atoms("p q")
    m.compile_situations("p -> []q", "KT", over=[p, q, m.box(q), "~p | q"], target=target).save(
        tmp_path / "c"
    )
    compiled = m.Compiled.load(tmp_path / "c")
    assert compiled.names == ["p", "q", "[]q", "~p | q"]
    assert compiled.count("□ q") == compiled.count(m.box(q)) == compiled.count({"[]q": True}) == 2
    assert (
        compiled.forced(~q)
        == compiled.forced({q: False})
        == {"p": False, "q": False, "[]q": False, "~p | q": True}
    )
    assert (compiled.count(["p", "~p"]), compiled.forced(["p", "~p"])) == (0, None)
    with pytest.raises(m.UsageError, match=r"<>q is not one of the formulas that were compiled: p, q"):
        compiled.count("<>q")
    with pytest.raises(TypeError, match="True or False"):
        compiled.count({"p": "false"})


@pytest.mark.parametrize("name", ["version1.nnf", "version1.eadt"])
def test_a_stored_sample_still_opens(name):
    compiled = m.Compiled.load(SAMPLES / name)
    assert (compiled.names, compiled.count()) == (["[]p", "[]q", "<>p", "r", "s"], 10)
    assert compiled.forced(["[]p", "r"]) == {"[]p": True, "[]q": True, "<>p": True, "r": True, "s": False}


def stored(tmp_path, name, circuit=lambda text: text, names=lambda text: text):
    for suffix, change in (("", circuit), (".json", names)):
        (tmp_path / f"c{suffix}").write_bytes(change((SAMPLES / f"{name}{suffix}").read_text()).encode())
    return tmp_path / "c"


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("nnf", lambda text: text[: text.rindex("\n1 ") + 1], "checksum"),
        ("nnf", lambda text: text.replace("-", "", 1), "checksum"),
        ("nnf", lambda text: text[:-3], r"c:\d+:1: .* then 0"),
        ("nnf", lambda text: "o 1 0\no 3 0\n", "c:2:1: .* expected node 2"),
        ("nnf", lambda text: "o 1 0\nt 2 0\n1 2 x 0\n", "c:3:1: .* only numbers"),
        ("nnf", lambda text: "o 1 0\nt 2 0\n1 3 0\n", "c:3:1: .* unknown node"),
        ("nnf", lambda text: "o 1 0\nt 2 0\n1 2 6 0\n", "c:3:1: .* from 1 to 5"),
        ("nnf", lambda text: "o 1 0\no 2 0\no 3 0\n2 3 0\n3 2 0\n", "c:5:1: .* no arc can start"),
        ("eadt", lambda text: text[2:], "c:1:1: .* f and t"),
        ("eadt", lambda text: "f\nt\nd 0 1\n", "c:3:1: .* a conjunction or a decision"),
        ("eadt", lambda text: "f\nt\na 2\n", "c:3:1: .* earlier ones"),
        ("eadt", lambda text: "f\nt\nd 0 1 6\n", "c:3:1: .* from 5 down to 1"),
        ("eadt", lambda text: "f\nt\nd 0 1 2\nd 0 2 2\n", "c:4:1: .* used below"),
    ],
)
def test_a_damaged_circuit_is_refused(tmp_path, name, change, message):
    with pytest.raises(m.InputError, match=message):
        m.Compiled.load(stored(tmp_path, f"version1.{name}", circuit=change))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: text[:-20], r"c.json:\d+:\d+: the file of names is damaged"),
        (lambda text: "[]", "not a file of names"),
        (lambda text: text.replace('"version": 1', '"version": 2'), "version 2"),
        (lambda text: text.replace('"r"', "7"), "'names' is missing or wrong"),
        (lambda text: text.replace("ddnnf", "bdd"), "'target' is missing or wrong"),
        (lambda text: text.replace('"r"', '"t"'), "checksum"),
    ],
)
def test_damaged_names_are_refused(tmp_path, change, message):
    with pytest.raises(m.InputError, match=message):
        m.Compiled.load(stored(tmp_path, "version1.nnf", names=change))


@pytest.mark.parametrize(
    ("target", "circuit"),
    [("ddnnf", "a 1 0\nt 2 0\n1 2 1 0\n1 2 1 0\n"), ("eadt", "f\nt\nd 0 1 1\na 2 2\n")],
)
def test_parts_that_share_a_variable_are_refused_despite_the_checksum(tmp_path, target, circuit):
    described = [target, "variables", ["1"]]
    fields = {
        "format": "modalsat compiled",
        "version": 1,
        **dict(zip(["target", "kind", "names"], described, strict=True)),
    }
    fields["sha256"] = sha256((circuit + json.dumps(described)).encode()).hexdigest()
    (tmp_path / "c").write_text(circuit)
    (tmp_path / "c.json").write_text(json.dumps(fields))
    with pytest.raises(m.InputError, match=r"no Decision-DNNF|tied"):
        m.Compiled.load(tmp_path / "c").count()


def test_windows_line_ends_do_no_harm_but_missing_names_do(tmp_path):
    to_windows = lambda text: text.replace("\n", "\r\n")  # noqa: E731
    assert m.Compiled.load(stored(tmp_path, "version1.nnf", to_windows, to_windows)).count() == 10
    (tmp_path / "c.json").unlink()
    with pytest.raises(m.InputError, match=r"there is no .*c\.json"):
        m.Compiled.load(tmp_path / "c")
