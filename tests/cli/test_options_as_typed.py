"""The formulas and names in options are read as those in a file are."""

import json

import pytest

from modalsat.bench.families import FAMILIES


@pytest.mark.parametrize("family", FAMILIES)
def test_what_generate_writes_has_its_answer(family, cli):
    answer = json.loads(cli("check", "--json", "-", stdin=cli("generate", family, 2).stdout).stdout)
    expected = FAMILIES[family].expected
    assert answer["status"] in ([expected.lower()] if expected else ["sat", "unsat"])


def test_a_context_or_a_constraint_may_be_global(cli):
    assert json.loads(cli("explain", "-e", "<>~p", "--context", "global p", "--json").stdout)["repairs"] == [
        ["1"]
    ]
    refused = cli("consensus", "-e", "<>~p", "-e", "q", "--constraint", "global p")
    assert "e1 contradicts the constraints" in refused.stderr


def test_a_query_is_spelt_as_its_problem_was(cli):
    cli("compile", "-e", "Op | Oq", "--notation", "OPF", "--over", "Op, Oq", "--out", "c")
    assert cli("query", "c", "--notation", "OPF", "--given", "Op").stdout == "2\n"
    assert cli("query", "c", "--given", "[]p, ~[]q").stdout == "1\n"
    assert cli("query", "c", "--given", "Op").stderr.startswith(
        "warning: <given>:1:1: Op is read as one atom"
    )
    assert "without 'global'" in cli("query", "c", "--given", "global []p").stderr
    assert "the compiled file is c" in cli("query", "c.json").stderr


def test_a_query_takes_what_it_prints_in_ipc(cli):
    cli("compile", "-e", "p | q", "--logic", "IPC", "--out", "c")
    assert cli("query", "c", "--given", "fails(p)", "--forced").stdout == "1\nforced: fails(p) & q\n"


def test_a_rejection_says_what_was_asked(cli):
    cli("check", "--valid", "-e", "[]p -> p", "--logic", "KT", "--certificate", "c")
    assert "is valid in K\n" in cli("verify", "--valid", "-e", "[]p -> p", "--certificate", "c").stderr


def test_a_consensus_has_no_conclusion(cli):
    assert "--valid asks about" in cli("consensus", "-e", "p", "-e", "q", "--valid").stderr


@pytest.mark.parametrize("target", ["plain", "unicode", "latex"])
@pytest.mark.parametrize("logic", ["S4", "S4.3", "Grz"])
def test_converting_keeps_the_logic_and_the_names(target, logic, cli):
    text = f'"it rains" & wet(road,K) & "well-formed" |=_{{{logic}}} []p\n'
    done = cli("convert", "-e", text, "--to", target)
    assert done.stderr == ""
    assert cli("convert", "-", "--to", "plain", stdin=done.stdout).stdout == (
        f'"it rains" & "wet(road,K)" & "well-formed"\n|=_{{{logic}}} []p\n'
    )
