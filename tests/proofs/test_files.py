"""Certificates as users meet them: in files, through the commands, and stored by earlier releases."""

import gzip
import json
import sys
from pathlib import Path

import pytest
from certificates import accepts, check, problem_of
from problems import binary_tree

from modalsat import InputError, UsageError, parse_problems, prove, solve, verify_certificate, verify_proof
from modalsat.proofs.checker import ProofRejected, check_lines

SAMPLES = Path(__file__).parent / "samples"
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


@pytest.mark.parametrize(
    ("name", "logic", "is_satisfiable"),
    [
        ("proof-2", "KD5", False),
        ("proof-2-reduced", "K", False),
        ("proof-2-linked", "K5,d=GL,a<=b,b<=c", False),
        ("proof-3", "K5,d=GL,a<=b,b<=c", False),
        ("compact-model-1", "KB", True),
        ("compact-model-2", "Grz", True),
        ("folded-model-1", "K", True),
        ("skolem-model-1", "KD", True),
    ],
)
@pytest.mark.guards_a_checker
def test_a_stored_certificate_still_verifies(name, logic, is_satisfiable):
    problem = problem_of((SAMPLES / f"{name}.txt").read_text(), logic)
    assert check((SAMPLES / f"{name}.certificate").read_text().splitlines(), problem) == is_satisfiable


@pytest.mark.parametrize(
    ("old", "new", "line", "reason"),
    [
        ("proof 1", "proof 4", 1, "newer"),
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
@pytest.mark.guards_a_checker
def test_a_rejection_gives_the_line_and_the_reason(old, new, line, reason):
    (problem,) = parse_problems("[]p |= [](p | q)")
    assert accepts(VERSION_1.splitlines(), problem)
    with pytest.raises(ProofRejected, match=f"proof:{line}: .*{reason}"):
        check_lines(VERSION_1.replace(old, new).splitlines(), problem, "proof")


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


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has a device that is always full")
def test_no_answer_is_printed_if_its_proof_cannot_be_written(cli):
    done = cli("check", "-e", "p & ~p", "--proof", "/dev/full")
    assert (done.returncode, done.stdout) == (1, "")


@pytest.mark.parametrize(
    ("text", "status", "start"),
    [
        ("[]p |= [](p | q)", "VALID", "modalsat proof 2"),
        ("[]p |= p", "NOT VALID", '{"version": 1'),
        (str(binary_tree(20)), "SATISFIABLE", "modalsat folded-model 1"),
    ],
    ids=["proof", "model", "folded"],
)
def test_a_certificate_is_of_whichever_kind_the_answer_has(cli, tmp_path, text, status, start):
    (tmp_path / "problem").write_text(text)
    assert json.loads(cli("check", "problem", "--certificate", "c.gz", "--json").stdout)["certified"]
    assert gzip.decompress((tmp_path / "c.gz").read_bytes()).decode().startswith(start)
    assert cli("verify", "problem", "--certificate", "c.gz").stdout == f"VERIFIED: {status}\n"
    done = cli("verify", "-e", "q & <>false" if status != "VALID" else "q", "--certificate", "c.gz")
    assert (done.returncode, done.stdout[:15]) == (1, "REJECTED: c.gz:")


def test_certificates_in_python(tmp_path):
    for premise in ("<>p", "<>p & []~p"):
        result = solve(premise, certificate=tmp_path / "c")
        assert result.certified
        assert verify_certificate(tmp_path / "c", premise).status is result.status


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("", "starts with"),
        ("modalsat proof", "starts with"),
        ("modalsat proof 2 2", "starts with"),
        ("other proof 2", "starts with"),
        ("modalsat opinion 1", "starts with"),
        ("modalsat compact-model 3", "newer"),
        ("{\n,", "not JSON"),
        ('{"version": 1}', "file:1"),
        (' {"version": 1, "root": 0, "worlds": [[]], "relations": {}}', "premise 1"),
    ],
)
@pytest.mark.guards_a_checker
def test_what_is_no_certificate_is_rejected(text, reason):
    with pytest.raises(ProofRejected, match=f"(?=file:).*{reason}"):
        check(text.splitlines(), problem_of("p"))


@pytest.mark.guards_a_checker
def test_a_stored_answer_with_its_model_is_a_certificate():
    assert check(
        ['{"model":', '{"version": 1, "root": 0, "worlds": [["p"]], "relations": {}}}'], problem_of("p")
    )


def test_an_answer_without_a_certificate_is_given_and_marked(monkeypatch, tmp_path):
    monkeypatch.setattr("modalsat.backends.search.LARGEST_FOLDED_MODEL", 1)
    monkeypatch.setattr("modalsat.backends.search.WORK_FOR_COMPACT_MODEL", 1)
    result = solve(binary_tree(40), certificate=tmp_path / "c")
    assert (bool(result), result.certified) == (True, False)
    assert "too large" in result.reason
    assert not list(tmp_path.iterdir())


@pytest.mark.guards_a_checker
def test_no_lines_are_no_proof():
    with pytest.raises(ProofRejected, match="starts with the line"):
        check_lines([], problem_of("p"), "file")
