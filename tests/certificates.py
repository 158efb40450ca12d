"""Certificates for the checkers' tests: those that modalsat writes, and those written out by a test."""

import re
import tempfile
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

import pytest

from modalsat import parse, parse_problems
from modalsat._native import Limits
from modalsat.modal.logics import logics_from
from modalsat.options import options_with
from modalsat.proofs.checker import ProofRejected, check_certificate
from modalsat.proofs.formulas import Box, Formulas
from modalsat.solving.decide import decide
from modalsat.solving.session import Session


def problem_of(text, logic="K"):
    return replace(parse_problems(text)[0], logic=logics_from(logic))


def check(lines, problem):
    """Whether the certificate shows a model."""
    return check_certificate(lines, problem, "file")


def accepts(lines, problem):
    try:
        check(lines, problem)
    except ProofRejected:
        return False
    return True


def rejection(lines, problem):
    with pytest.raises(ProofRejected) as caught:
        check(lines, problem)
    return caught.value


def written_proof(problem, **options):
    """None if the problem is satisfiable. The proof is not yet checked."""
    with tempfile.TemporaryDirectory() as folder:
        decide(problem, options_with(proof=f"{folder}/proof", **options))
        return next((path.read_text().splitlines() for path in Path(folder).iterdir()), None)


def written_model(kind, problem, **options):
    """A "folded", "compact" or "skolem" one, however small a plain model is. None if there is none."""
    session, chunks = Session(problem, options_with(**options), Limits()), []
    write = (
        session.write_folded_model
        if kind == "folded"
        else partial(session.write_implicit_model, f"{kind}-model")
    )
    if session.solve([]) and write(chunks.append):
        return b"".join(chunks).decode().splitlines()
    return None


@cache
def spelled_out(header, text):
    """Lines end with a semicolon, and `{formula}` stands for its literal. The definitions come first."""
    formulas = Formulas()
    body = re.sub(r"\{(.*?)\}", lambda match: str(*formulas.literals_of([parse(match[1])])), text)
    lines = [f"modalsat {header}"]
    for number, meaning in list(formulas._meanings.items())[1:]:
        if isinstance(meaning, Box):
            lines.append(f'b {number} "{meaning.agent}" {meaning.body}')
        elif isinstance(meaning, str):
            lines.append(f'a {number} "{meaning}"')
        else:
            lines.append(f"c {number} {' '.join(map(str, meaning))}")
    return (*lines, *(line.strip() for line in body.split(";")))


@cache
def once(function, *arguments):
    """For what does not depend on the checkers, so that `scripts/mutate` does not work it out for each mutant."""
    return function(*arguments)
