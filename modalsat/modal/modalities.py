"""The modalities that are more than one agent's. In a formula each is a name, as an agent is.

Such a name starts with a prime, which `checked_name` never leaves in a name.
"""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable
from enum import Enum
from typing import NamedTuple

from modalsat.modal.names import natural_key

_MARK = "′"  # native/formula/syntax.hpp has it too


class Reach(Enum):
    """The worlds that a modality speaks of."""

    SUCCESSORS = "box"
    CONVERSE = "converse"
    UNIVERSAL = "universal"
    EVERYONE = "everyone"
    COMMON = "common"


TITLES = {
    Reach.CONVERSE: "a converse modality",
    Reach.UNIVERSAL: "the universal modality",
    Reach.EVERYONE: "'everyone knows'",
    Reach.COMMON: "common knowledge",
}


class Modality(NamedTuple):
    reach: Reach
    agents: tuple[str, ...]


def inner_name(text: str) -> str:
    """A name for an atom or an agent that no user can have."""
    return _MARK + text


def is_inner(name: str) -> bool:
    return name.startswith(_MARK)


def modality_name(reach: Reach, agents: Iterable[str] = ()) -> str:
    members = sorted(set(agents), key=natural_key)
    return members[0] if reach is Reach.SUCCESSORS else inner_name(json.dumps([reach.value, *members]))


UNIVERSAL = modality_name(Reach.UNIVERSAL)


def modality_of(name: str) -> Modality:
    if not is_inner(name):
        return Modality(Reach.SUCCESSORS, (name,))
    reach, *agents = json.loads(name[1:])
    return Modality(Reach(reach), tuple(agents))


def with_agents_renamed(name: str, rename: Callable[[str], str]) -> str:
    reach, agents = modality_of(name)
    return modality_name(reach, map(rename, agents))


def agents_in(names: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(agent for name in names for agent in modality_of(name).agents))
