"""Gets the certificate of an answer, has it checked, and stores it if that is asked."""

from __future__ import annotations

import io
import tempfile
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from functools import partial
from typing import IO

from modalsat.backends.interface import Send
from modalsat.errors import FailedOwnCheck
from modalsat.files import json_pieces
from modalsat.modal.problem import Problem
from modalsat.models.model import Model
from modalsat.options import Evidence
from modalsat.proofs.checker import ProofRejected, check_certificate
from modalsat.proofs.kripke_model import checked
from modalsat.proofs.storage import certificate_writer
from modalsat.recar.skeleton import ModelTooLarge
from modalsat.solving.result import Result, Status
from modalsat.solving.session import Session
from modalsat.tuning import PLAIN_CERTIFICATE, PLAIN_CERTIFICATE_A_NODE

_CHUNK = 1 << 20


class Draft:
    """A certificate that is yet to be checked. The user's file may be a pipe, which cannot be read back.

    It is in a temporary file, or in memory if that cannot be written.
    """

    may_use_disk = True  # a server's workers write no file

    def __init__(self) -> None:
        self._size = 0
        self._file: IO[bytes] = io.BytesIO()
        with suppress(OSError):
            if self.may_use_disk:
                self._file = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115

    def close(self) -> None:
        self._file.close()

    def write(self, text: bytes) -> None:
        with suppress(OSError):
            if self._file.write(text) == len(text):
                self._size += len(text)
                return
        with self._file as full:
            full.seek(0)
            self._file = io.BytesIO()
            self._file.writelines([full.read()[: self._size], text])

    def chunks(self) -> Iterator[bytes]:
        self._file.seek(0)
        return iter(lambda: self._file.read(_CHUNK), b"")

    def lines(self) -> Iterator[str]:
        unfinished = ""
        for chunk in self.chunks():
            *lines, unfinished = (unfinished + chunk.decode("ascii")).split("\n")
            yield from lines


class Certifier:
    def __init__(self, problem: Problem, session: Session, wanted: Evidence) -> None:
        self._problem, self._session, self._wanted = problem, session, wanted
        self._destination = wanted.certificate

    def certify(self, result: Result, drafted_proof: Draft | None) -> bool:
        if result.status is Status.UNSAT:
            with closing(drafted_proof or Draft()) as draft:
                if not drafted_proof:
                    self._session.write_proof(draft.write)
                self._check_and_store(draft, False)
            return True
        # A model is the plainest evidence, so a small one comes first, and a large one last.
        model = result._model
        is_new = model is None and (not self._wanted.has_model or result._world is not None)
        # The search, which the other certificates rely on, may get nowhere where a strategy was found.
        has_strategy = model is None and "decided_with_shared_atoms" in result.statistics
        if has_strategy and self._by_writing(partial(self._session.write_implicit_model, "skolem-model")):
            return True
        if is_new:
            with suppress(ModelTooLarge):
                model = self._model(
                    PLAIN_CERTIFICATE + PLAIN_CERTIFICATE_A_NODE * int(result.statistics.get("nodes", 0))
                )
        if model is None and self._without_unfolding():
            return True
        if model is None and is_new:
            model = self._model(None)
        if model is not None and self._destination is not None:
            with certificate_writer(self._destination) as send:
                for piece in (*json_pieces(model.to_json()), "\n"):
                    send(piece.encode())
        return model is not None

    def _model(self, largest: int | None) -> Model:
        return checked(self._session.model(self._problem, largest), self._problem)

    def _without_unfolding(self) -> bool:
        """Whether a folded or a compact model was found."""
        # A folded model is of the simplified problem. The checker cannot always tell that it fits the given one.
        with suppress(FailedOwnCheck):
            if self._by_writing(self._session.write_folded_model):
                return True
        return self._by_writing(partial(self._session.write_implicit_model, "compact-model"))

    def _by_writing(self, write: Callable[[Send], bool]) -> bool:
        with closing(Draft()) as draft:
            if is_written := write(draft.write):
                self._check_and_store(draft, True)
        return is_written

    def _check_and_store(self, draft: Draft, is_satisfiable: bool) -> None:
        try:
            if check_certificate(draft.lines(), self._problem, "certificate") != is_satisfiable:
                raise FailedOwnCheck("the certificate is of the opposite answer")
        except ProofRejected as fault:
            raise FailedOwnCheck(str(fault)) from None
        if self._destination is not None:
            with certificate_writer(self._destination) as send:
                for chunk in draft.chunks():
                    send(chunk)
