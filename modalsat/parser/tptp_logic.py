"""Interprets the logic statements of TPTP (`$modal == [...]`) and QMLTP (`set_logic`)."""

from __future__ import annotations

import re

from modalsat.errors import UsageError
from modalsat.modal.logics import AXIOMS, Logic, Logics, logic_named, logic_with_axioms
from modalsat.modal.names import DEFAULT_AGENT, agent_name

_TOKEN = re.compile(
    r"""%[^\n]*|/\*.*?\*/|('(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|\{[^}]*\}|\[(?:\.|\#\w+)\]|[$\w]+|==|:=|\S)""",
    re.DOTALL,
)
_FAMILIES = ("$modal", "$alethic_modal", "$deontic_modal", "$epistemic_modal", "$doxastic_modal")


def tokens_of(text: str) -> list[str]:
    return [token for token in _TOKEN.findall(text) if token]


def unquoted(token: str) -> str:
    return re.sub(r"\\(.)", r"\1", token[1:-1]) if token.startswith("'") else token


def agent_from(operator: str) -> str:
    """From `[.]`, `{$box(#a)} @`, or QMLTP's `#box(a) :`."""
    if operator.startswith("#"):
        return agent_name("".join(map(unquoted, tokens_of(operator)[3:-2])) or DEFAULT_AGENT)
    index = re.match(r"[^#%}\]>]*#('(?:[^'\\]|\\.)*'|\w+)", operator)
    return agent_name(unquoted(index[1]) if index else DEFAULT_AGENT)


def logics_from_statement(text: str) -> Logics | None:
    """None for a QMLTP command that sets something else."""
    tokens = _stripped(tokens_of(text), "()")
    arguments = _split(tokens)
    if len(arguments) == 3:
        return _qmltp_logics(arguments[2]) if arguments[1] == ["set_logic"] else None
    if tokens[0] not in _FAMILIES:
        raise UsageError(f"the logic {tokens[0]} is not supported: modalsat decides $modal")
    for setting in _split(_stripped(tokens[2:], "[]")):
        if setting[:1] == ["$modalities"]:
            return _modalities(setting[2:])
    raise UsageError("the logic statement has no $modalities")


def _split(tokens: list[str]) -> list[list[str]]:
    """At the commas outside all brackets."""
    parts: list[list[str]] = [[]]
    depth = 0
    for token in tokens:
        depth += (token in ("(", "[")) - (token in (")", "]"))
        if token == "," and depth == 0:
            parts.append([])
        else:
            parts[-1].append(token)
    return parts


def _stripped(tokens: list[str], brackets: str) -> list[str]:
    return tokens[1:-1] if len(tokens) > 2 and tokens[0] + tokens[-1] == brackets else tokens


def _modalities(tokens: list[str]) -> Logics:
    shared: list[str] = []
    by_agent = {}
    for entry in _split(_stripped(tokens, "[]")):
        if entry[1:2] in (["=="], [":="]):
            by_agent[agent_from(entry[0])] = _logic([token for token in entry[2:] if token not in "[],"])
        else:
            shared += [token for token in entry if token not in "[],"]
    return Logics(_logic(shared) if shared else None, by_agent)


def _logic(words: list[str]) -> Logic:
    axioms = ""
    for word in words:
        kind, _, name = word.rpartition("_")
        if kind == "$modal_system":
            axioms += logic_named(name).axioms()
        elif kind == "$modal_axiom" and name in ("K", "M", *AXIOMS):
            axioms += {"K": "", "M": "T"}.get(name, name)
        else:
            raise UsageError(f"{word} is not supported: modalsat has the axioms K, D, T (M), B, 4 and 5")
    return logic_with_axioms(axioms)


def _qmltp_logics(tokens: list[str]) -> Logics:
    """From `modal([cumulative,rigid,local], [(a,s5),(b,s4)])`."""
    arguments = _split(tokens[2:-1])
    if tokens[:2] != ["modal", "("] or len(arguments) != 2:
        raise UsageError("expected a logic of the form modal([...], [(agent,logic), ...])")
    default, by_agent = None, {}
    for entry in _split(_stripped(arguments[1], "[]")):
        *agent, name = ("".join(map(unquoted, part)) for part in _split(_stripped(entry, "()")))
        if any(agent):
            by_agent[agent_name(",".join(agent))] = logic_named(name)
        else:
            default = logic_named(name)
    return Logics(default, by_agent)
