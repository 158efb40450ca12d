"""Reads the propositional parts of TPTP's NX0 and of QMLTP."""

from __future__ import annotations

import os
from collections.abc import Iterator
from pathlib import Path

from modalsat.errors import InputError, UsageError
from modalsat.modal.formula import Formula, all_of
from modalsat.modal.logics import Logics
from modalsat.modal.names import checked_name
from modalsat.modal.problem import Premise, Problem
from modalsat.parser.driver import Context, Dialect, Record, premise_from, run
from modalsat.parser.plain import FIRST_ORDER
from modalsat.parser.source import MEGABYTE, Source, load
from modalsat.parser.tptp_logic import agent_from, logics_from_statement, tokens_of, unquoted

_LANGUAGES = ("tff", "thf", "fof", "qmf")
_LOCAL_ROLES = ("hypothesis", "negated_conjecture")
_AXIOM_ROLES = ("axiom", "definition", "assumption", "lemma", "theorem", "corollary")
_DEEPEST_INCLUDE = 100


def _atom_from(spelling: str) -> str:
    """A ground atom such as `ws(a)` is named by its text, without spaces."""
    return checked_name("".join(map(unquoted, tokens_of(spelling))), "atom")


DIALECT = Dialect(
    "tptp",
    _atom_from,
    agent_from,
    [
        (r"[!?^]\s*(?=\[)", FIRST_ORDER),
        (r"!?=(?![=>])", "equality ({!r}) is not supported: modalsat decides propositional modal logic"),
        (r"[A-Z]\w*", "variables such as {!r} are not supported: modalsat decides propositional modal logic"),
        (r"\{\s*\$\w+", "the operator {!r} is not supported: modalsat has only boxes and diamonds"),
    ],
)


class _Reader:
    def __init__(self, context: Context) -> None:
        self.context = context
        self.premises: list[Premise] = []
        self.conjectures: list[Formula] = []
        self.logics: Logics | None = None
        self.bytes_read = 0

    def read(self, source: Source) -> None:
        for origin, record in self._records(source, ()):
            if record.alias == "annotated":
                self._add_formula(origin, record)
                continue
            try:
                logics = logics_from_statement(origin.text(*record.children[-1][:2]))
            except UsageError as error:
                raise origin.error(record.start, str(error)) from None
            if logics and self.logics not in (None, logics):
                raise origin.error(
                    record.start, f"a second logic is named here: {logics}, after {self.logics}"
                )
            self.logics = logics or self.logics

    def _add_formula(self, source: Source, record: Record) -> None:
        language, name, role = (unquoted(source.text(*child[:2])) for child in record.children[:3])
        role, _, scope = role.partition("-")
        if language not in _LANGUAGES:
            raise source.error(
                record.start, f"expected one of {', '.join(_LANGUAGES)} but found {language!r}"
            )
        if role == "conjecture" and scope != "global":
            self.conjectures.append(record.children[-1].formula)
        elif role in _LOCAL_ROLES or role in _AXIOM_ROLES:
            is_global = scope == "global" if scope else role in _AXIOM_ROLES and language != "qmf"
            self.premises.append(premise_from(source, record, name, is_global))
        else:
            spelling = source.text(*record.children[2][:2])
            raise source.error(record.children[2].start, f"the role {spelling!r} is not supported")

    def _records(self, source: Source, including: tuple[Path, ...]) -> Iterator[tuple[Source, Record]]:
        """The statements, with those of included files in their place."""
        chain = (*including, Path(source.path).resolve()) if source.path else including
        for record in run(DIALECT, source, self.context):
            if record.alias != "include":
                yield source, record
                continue
            _, file_name, *selection = (source.text(*child[:2]) for child in record.children)
            wanted = {unquoted(token) for text in selection for token in tokens_of(text)} - set("[],")
            missing = set(wanted)
            for origin, included in self._records(self._load(source, record, file_name, chain), chain):
                name = unquoted(origin.text(*included.children[1][:2]))
                missing.discard(name)
                if not selection or "*" in wanted or name in wanted:
                    yield origin, included
            if missing - {"*"}:
                raise source.error(record.start, f"{file_name} has no formula named {min(missing)!r}")

    def _load(self, source: Source, record: Record, file_name: str, chain: tuple[Path, ...]) -> Source:
        folders = [Path(source.path).parent if source.path else Path()]
        folders += [Path(os.environ["TPTP"])] if os.environ.get("TPTP") else []
        candidates = (folder / unquoted(file_name) for folder in folders)
        path = next((candidate for candidate in candidates if os.path.isfile(candidate)), None)
        if path is None:
            raise source.error(record.start, f"cannot find {file_name} beside this file or under $TPTP")
        if path.resolve() in chain:
            raise source.error(record.start, f"{file_name} includes itself, through a cycle of includes")
        if len(chain) > _DEEPEST_INCLUDE:
            raise source.error(record.start, f"includes nest more than {_DEEPEST_INCLUDE} deep")
        self.context.on_include(str(path))
        included = load(os.path.join(path.parent, path.name), self.context.input_limits, self.context.limits)
        # Opening a file costs as much as reading many bytes, and small ones can include each other endlessly.
        self.bytes_read += max(len(included.data), 64 * 1024)
        megabytes = self.context.input_limits.megabytes
        if self.bytes_read > megabytes * MEGABYTE:
            raise InputError(
                f"{source.name}: the includes pass the size limit of {megabytes:g} MB; --max-size raises it"
            )
        return included


def read(source: Source, context: Context) -> list[Problem]:
    reader = _Reader(context)
    reader.read(source)
    conclusion = all_of(reader.conjectures) if reader.conjectures else None
    return [Problem(tuple(reader.premises), conclusion, source.name, reader.logics or Logics())]
