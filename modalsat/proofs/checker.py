"""Checks a certificate of any kind against a problem. The checkers are imported only when they are used."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable
from itertools import chain

from modalsat.errors import InputError
from modalsat.modal.checker import find_fault
from modalsat.modal.model import Model
from modalsat.modal.problem import Problem


class ProofRejected(InputError):
    """The proof, or other certificate, does not show what it claims of the problem. `line` counts from 1."""

    def __init__(self, source: str, line: int, reason: str) -> None:
        super().__init__(source, line, reason)
        self.source, self.line, self.reason = source, line, reason

    def __str__(self) -> str:
        return f"{self.source}:{self.line}: {self.reason}"


def check_lines(
    lines: Iterable[str],
    problem: Problem,
    source: str,
    check_limits: Callable[[], None],
    is_compact_model: bool = False,
) -> None:
    """Raises ProofRejected unless the lines refute the premises, with the negation of any conclusion.

    A compact model must show that they have a model instead.
    """
    from modalsat.proofs.compact_model import CompactModelReader
    from modalsat.proofs.premises import theory_of
    from modalsat.proofs.steps import ProofReader
    from modalsat.proofs.theory import Unsound

    reader = (CompactModelReader if is_compact_model else ProofReader)(theory_of(problem, check_limits))
    try:
        reader.read(lines)
    except Unsound as fault:
        raise ProofRejected(source, max(reader.line, 1), str(fault)[:300]) from None


def check_certificate(
    lines: Iterable[str], problem: Problem, source: str, check_limits: Callable[[], None]
) -> bool:
    """Whether the problem is satisfiable, by a proof, a model or a compact model. Raises ProofRejected."""
    rest = iter(lines)
    first = next(rest, "")
    if first.lstrip().startswith("{"):
        if fault := find_fault(_model_from("\n".join([first, *rest]), source), problem, check_limits):
            raise ProofRejected(source, 1, fault)
        return True
    is_compact_model = first.split()[1:2] == ["compact-model"]
    check_lines(chain([first], rest), problem, source, check_limits, is_compact_model)
    return is_compact_model


def _model_from(text: str, source: str) -> Model:
    try:
        stored = json.loads(text)
        return Model.from_json(stored.get("model", stored))
    except json.JSONDecodeError as error:
        raise ProofRejected(source, error.lineno, f"this is not JSON: {error.msg}") from None
    except InputError as error:
        raise ProofRejected(source, 1, str(error)) from None
    except (RecursionError, ValueError):
        raise ProofRejected(source, 1, "this JSON is not a model") from None
