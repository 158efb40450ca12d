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


def conflict(cli, *arguments):
    return json.loads(cli("explain", "--json", *arguments).stdout)["conflicts"][0]


def test_a_global_option_keeps_its_label_and_never_takes_another_premises_name(cli):
    assert conflict(cli, "-e", "a: <>~p; q", "--global", "law: p") == ["a", "law"]
    assert conflict(cli, "-e", "2. p; 3. <>~q", "--global", "q") == ["3", "4"]
    assert conflict(cli, "-e", "a: <>~p; q", "--global", "a: p") == ["a", "3"]


@pytest.mark.parametrize(
    "command",
    [
        ["check", "-e", "p1", "--global", "~p_1"],
        ["explain", "-e", "p1; q", "--context", "~p_1"],
        ["consensus", "-e", "p1", "-e", "~p_1"],
        ["consensus", "-e", "p1", "-e", "q", "--constraint", "~p_1"],
        ["count", "-e", "p1", "--over", "p_1"],
    ],
)
def test_look_alike_atoms_in_two_texts_get_one_warning(cli, command):
    (warning,) = [
        each for each in json.loads(cli(*command, "--json").stdout)["warnings"] if "two atoms" in each
    ]
    assert "p_1 and p1" in warning


def test_look_alike_atoms_that_one_text_quotes_are_meant(cli):
    assert cli("check", "-e", '"p1" & "p_1"', "--global", "p1").stderr == ""


@pytest.mark.parametrize(
    "command",
    [
        ["consensus", "-e", "[a]p", "-e", "[b]q"],
        ["consensus", "-e", "[a]p", "-e", "q", "--global", "<b>q"],
        ["explain", "-e", "[a]p; q", "--context", "[b]q"],
    ],
)
def test_an_agent_in_any_part_of_a_question_is_in_use(cli, command):
    (warning,) = cli(*command, "--logic", "a=S5,b=KD45,c=KT").stderr.splitlines()
    assert "agent 'c'" in warning
