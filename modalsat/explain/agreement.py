"""What a search for a consensus gives."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from modalsat.modal.problem import Premise


@dataclass(frozen=True)
class Consensus:
    """The sources' premises, each named `source:name`, in two parts.

    `objections` has each premise that is left out only to keep the consensus admissible. With it go the rules,
    of one source and with one head, that it would offend.
    """

    agreed: tuple[Premise, ...]
    left_out: tuple[Premise, ...]
    objections: Mapping[Premise, tuple[Premise, ...]]
