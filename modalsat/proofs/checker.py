"""Checks a certificate of any kind against a problem. The checkers are imported only when they are used."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from modalsat.errors import InputError
from modalsat.modal.problem import Problem, is_described
from modalsat.models.model import Model
from modalsat.proofs.kripke_model import find_fault


class ProofRejected(InputError):
    """The proof, or other certificate, does not show what it claims of the problem. `line` counts from 1."""

    def __init__(self, source: str, line: int, reason: str) -> None:
        super().__init__(source, line, reason)
        self.source, self.line, self.reason = source, line, reason

    def __str__(self) -> str:
        return f"{self.source}:{self.line}: {self.reason}"


def check_lines(lines: Iterable[str], problem: Problem, source: str, kind: str = "proof") -> bool:
    """Raises ProofRejected unless the lines are a certificate of that kind. Returns whether it shows a model."""
    if problem.logic.is_temporal:
        _check_in_linear_time(lines, problem, source)
        return False
    if problem.logic.has_axioms:
        from modalsat.modal.recognition import in_recognised_logic

        if (problem := in_recognised_logic(problem)).logic.has_axioms and not is_described(problem):
            _check_with_instances(iter(lines), problem, source)
            return False
    return _check_without_axioms(lines, problem, source, kind)


def _check_in_linear_time(lines: Iterable[str], problem: Problem, source: str) -> None:
    from modalsat.proofs.temporal_proof import TemporalProofReader
    from modalsat.proofs.theory import Unsound

    reader = TemporalProofReader(problem)
    try:
        reader.read(lines)
    except Unsound as fault:
        raise ProofRejected(source, max(reader.line, 1), str(fault)[:300]) from None


def _check_with_instances(lines: Iterator[str], problem: Problem, source: str) -> None:
    from modalsat.proofs.instances import HEADER, InstanceReader
    from modalsat.proofs.theory import Unsound

    if next(lines, "").split() != HEADER.split():
        raise ProofRejected(source, 1, f"in a logic with axioms, a proof starts with the line '{HEADER}'")
    reader = InstanceReader(problem)
    try:
        for part in reader.parts(lines):
            try:
                _check_without_axioms(part.lines, part.problem, source, "proof")
            except ProofRejected as fault:
                raise ProofRejected(source, part.first_line + fault.line - 1, fault.reason) from None
    except Unsound as fault:
        raise ProofRejected(source, reader.line, str(fault)[:300]) from None


def _check_without_axioms(lines: Iterable[str], problem: Problem, source: str, kind: str) -> bool:
    from modalsat.proofs.compact_model import CompactModelReader
    from modalsat.proofs.folded_model import FoldedModelReader
    from modalsat.proofs.premises import theory_of
    from modalsat.proofs.reading import Reader
    from modalsat.proofs.skolem_model import SkolemModelReader
    from modalsat.proofs.steps import ProofReader
    from modalsat.proofs.theory import Unsound
    from modalsat.proofs.weakening import WEAKER, weakened_theory_of

    if is_described(problem):
        return _check_by_listing(lines, problem, source)
    readers = {reader.kind: reader for reader in (CompactModelReader, FoldedModelReader, SkolemModelReader)}
    kind_of_reader, rest = readers.get(kind, ProofReader), iter(lines)
    header = next(rest, "")
    is_economical = header.split()[-1:] == [kind_of_reader.versions[-1]] and kind != "folded-model"
    reader: Reader
    second = list(islice(rest, 1))
    words = "".join(second).split()
    if kind_of_reader is ProofReader and is_economical and words[:1] == ["weakened"]:
        if not WEAKER.keys() >= set(words[1:]):
            raise ProofRejected(source, 2, f"only these logics can be weakened: {', '.join(WEAKER)}")
        reader, second = kind_of_reader(weakened_theory_of(problem, words[1:])), [""]
    else:
        reader = kind_of_reader(theory_of(problem, is_economical))
    try:
        reader.read(chain([header], second, rest))
    except Unsound as fault:
        raise ProofRejected(source, max(reader.line, 1), str(fault)[:300]) from None
    return reader.shows_satisfiable


def _check_by_listing(lines: Iterable[str], problem: Problem, source: str) -> bool:
    """A described model needs no proof, since the checker can list its worlds."""
    from modalsat.proofs.listed_model import why_not_refuted

    if [line.split() for line in islice(lines, 2) if line.strip()] != [["modalsat", "listed-model", "1"]]:
        raise ProofRejected(
            source, 1, "for a described model, expected 'modalsat listed-model 1', or a model as JSON"
        )
    if fault := why_not_refuted(problem):
        raise ProofRejected(source, 1, fault)
    return False


def check_certificate(lines: Iterable[str], problem: Problem, source: str) -> bool:
    """The same for a certificate of any kind, which may be a model as JSON."""
    rest = iter(lines)
    first = next(rest, "")
    if not first.lstrip().startswith("{"):
        return check_lines(chain([first], rest), problem, source, "".join(first.split()[1:2]))
    if fault := find_fault(_model_from("\n".join([first, *rest]), source), problem):
        raise ProofRejected(source, 1, fault)
    return True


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
