"""What makes a run start quickly must not change what it does."""

import copy
import dataclasses
import pickle
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

import modalsat as m
from modalsat.cli import check
from modalsat.cli.quick_check import settings_from

WORDS = [
    *("a.txt", "-", "", "--", "-e", "-ep", "-e=p", "p", "--logic", "--logic=a=S5", "--logic=", "--global"),
    *(
        "--timeout",
        "--timeout=2",
        "--memory",
        "1e3",
        "0",
        "-1",
        "nan",
        "inf",
        "--json",
        "--json=1",
        "--valid",
    ),
    *("--model", "--minimal", "--certify", "--competition", "--szs", "--stats", "--help", "--engine"),
]


@given(st.lists(st.lists(st.sampled_from(WORDS), max_size=4), min_size=10, max_size=10))
def test_the_quick_reader_agrees_with_click(lines):
    defaults = check.command.make_context("check", []).params
    for words in lines:
        if (settings := settings_from(words)) is not None:
            given = {
                key: tuple(value) if isinstance(value, list) else value for key, value in settings.items()
            }
            assert defaults | given == check.command.make_context("check", list(words)).params


def test_both_readers_have_the_same_defaults():
    from modalsat.cli.reading import Reading

    ours = check.check.__kwdefaults__ | {field.name: field.default for field in dataclasses.fields(Reading)}
    assert ours == check.command.make_context("check", []).params


def test_a_plain_check_imports_nothing_heavy():
    command = [
        sys.executable,
        "-X",
        "importtime",
        "-m",
        "modalsat",
        "check",
        "--json",
        "--logic=S4",
        "-e",
        "p",
    ]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "modalsat.api" in imported
    assert not imported & {"click", "dataclasses", "inspect", "lark", "pysat", "rich"}


def test_the_public_records_are_dataclasses():
    (problem,) = m.parse_problems("p, q |= p")
    renamed = dataclasses.replace(problem, name="other")
    assert (renamed.name, renamed.premises) == ("other", problem.premises)
    assert renamed != problem == pickle.loads(pickle.dumps(problem)) == copy.deepcopy(problem)
    assert len({problem, renamed, copy.copy(problem)}) == 2
    assert dataclasses.asdict(problem)["premises"][1]["name"] == "2"
    assert repr(m.Premise(m.TRUE, "t")).startswith("Premise(formula=parse('true'), name='t', is_global=False")
    with pytest.raises(dataclasses.FrozenInstanceError):
        problem.name = "changed"

    @dataclasses.dataclass(frozen=True)
    class Weighted(m.Premise):
        weight: int = 1

    assert dataclasses.astuple(Weighted(m.TRUE, "t", weight=3))[1:] == ("t", False, None, None, 3)
    first, second = (m.Result(m.Status.SAT, "valid", "K") for _ in range(2))
    assert first != second and first.statistics is not second.statistics
    assert dataclasses.replace(m.solve("p"), seconds=5).model.worlds
