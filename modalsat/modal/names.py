"""What atoms and agents may be called."""

from __future__ import annotations

import re
import unicodedata

DEFAULT_AGENT = "1"

_NUMBERED_AGENT = re.compile(r"[rR]?0*([0-9]+)")
_DIGITS = re.compile(r"([0-9]{1,18})")


def checked_name(name: str, what: str) -> str:
    """Gives an accented letter one spelling, however it was typed."""
    if not isinstance(name, str):
        raise TypeError(f"the name of an {what} must be a str, not {type(name).__name__}")
    if not name:
        raise ValueError(f"the name of an {what} cannot be empty")
    if name.isascii():
        return name
    if any("\ud800" <= character <= "\udfff" for character in name):
        raise ValueError(f"the name of an {what} must be valid Unicode, which {name!r} is not")
    return unicodedata.normalize("NFC", name)


def agent_name(agent: str | int) -> str:
    """`1`, `"1"` and `"r1"` are one agent."""
    name = checked_name(str(agent) if isinstance(agent, int) else agent, "agent")
    numbered = _NUMBERED_AGENT.fullmatch(name)
    return numbered[1] if numbered else name


def natural_key(name: str) -> tuple[list[str | int], str]:
    """Sorts p2 before p10."""
    return [int(part) if at % 2 else part for at, part in enumerate(_DIGITS.split(name))], name
