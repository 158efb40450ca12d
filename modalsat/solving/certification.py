"""Gets the certificate of an answer, has it checked, and stores it if that is asked."""

from __future__ import annotations

import json
from collections.abc import Callable
from contextlib import suppress

from modalsat._native import Limits
from modalsat.errors import FailedOwnCheck
from modalsat.modal.model import Model
from modalsat.modal.problem import Problem
from modalsat.proofs.checker import ProofRejected
from modalsat.proofs.storage import certificate_writer, check_certificate_file, proof_writer
from modalsat.solving.engines import Answer

_CHUNK = 1 << 20


class Certifier:
    """`draft` is a file of its own, since the user's may be a pipe or a device, which cannot be read back."""

    def __init__(self, problem: Problem, limits: Limits, draft: str, destination: str | None) -> None:
        self._problem, self._limits, self._draft, self._destination = problem, limits, draft, destination

    def by_proof(self, answer: Answer, is_drafted: bool) -> None:
        if not is_drafted:
            with proof_writer(self._draft) as send:
                answer.write_proof(send)
        self._check_and_store(False)

    def without_unfolding(self, answer: Answer) -> bool:
        """Whether a folded or a compact model was found."""
        # A folded model is of the simplified problem. The checker cannot always tell that it fits the given one.
        with suppress(FailedOwnCheck):
            if self._by_writing(answer.write_folded_model):
                return True
        return self._by_writing(answer.write_compact_model)

    def _by_writing(self, write: Callable[[Callable[[bytes], None]], bool]) -> bool:
        with certificate_writer(self._draft) as send:
            is_written = write(send)
        if is_written:
            self._check_and_store(True)
        return is_written

    def by_checked_model(self, model: Model) -> None:
        if self._destination is not None:
            with certificate_writer(self._destination) as send:
                send(json.dumps(model.to_json()).encode() + b"\n")

    def _check_and_store(self, is_satisfiable: bool) -> None:
        try:
            if check_certificate_file(self._draft, self._problem, self._limits) != is_satisfiable:
                raise FailedOwnCheck("the certificate is of the opposite answer")
        except ProofRejected as fault:
            raise FailedOwnCheck(str(fault)) from None
        if self._destination is not None:
            with open(self._draft, "rb") as draft, certificate_writer(self._destination) as send:
                while chunk := draft.read(_CHUNK):
                    send(chunk)
