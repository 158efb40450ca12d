"""Reads the input of the KSP prover, which asks for satisfiability."""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import replace

from modalsat.modal.logics import Logics, logic_with_axioms
from modalsat.modal.names import DEFAULT_AGENT, agent_name, checked_name
from modalsat.modal.problem import Premise, Problem, model_agents
from modalsat.parser.driver import Context, Dialect, premise_from, run
from modalsat.parser.source import Source

_COMMENT = re.compile(r"(?:%|//)[^\n]*|/\*.*?\*/", re.DOTALL)
_BOX = re.compile(r"\[.*\]|(box|nec|necessary)(\s.*)?", re.DOTALL)
_AXIOMS = {
    **dict.fromkeys(("d", "ser", "res_1000"), "D"),
    **dict.fromkeys(("t", "ref", "res_0100"), "T"),
    **dict.fromkeys(("b", "sym", "res_0010"), "B"),
    **dict.fromkeys(("four", "four1", "four2", "trans"), "4"),
    **dict.fromkeys(("five", "euc", "euc1", "euc2"), "5"),
}


def _agent_from(operator: str) -> str:
    words = _COMMENT.sub(" ", operator.lower())
    index = words[1:-1].split() if words[0] in "[<" else words.split()[1:]
    return agent_name(index[0] if index else DEFAULT_AGENT)


DIALECT = Dialect(
    "ksp",
    lambda spelling: checked_name(spelling.lower(), "atom"),
    _agent_from,
    [(r"(?i)clauses\b", "KSP's lists of {} are not supported: give a list of formulas")],
)


def read(source: Source, context: Context) -> list[Problem]:
    premises: list[Premise] = []
    axioms: defaultdict[str, str] = defaultdict(str)
    is_global = False
    for record in run(DIALECT, source, context):
        if record.alias == "local_premise":
            premises.append(premise_from(source, record, str(len(premises) + 1)))
            continue
        arguments = record.children[0]
        text = _COMMENT.sub(" ", source.text(arguments.start, arguments.end)).lower()
        option, *values = (word.strip() for word in text.split(","))
        # The other options steer KSP's search, and say nothing about the problem.
        if option in ("global", "local"):
            is_global = option == "global"
        elif _BOX.fullmatch(option):
            for value in values:
                if value not in _AXIOMS:
                    raise source.error(
                        arguments.start, f"unknown axiom {value!r}; use ser, ref, sym, trans or five"
                    )
                axioms[_agent_from(option)] += _AXIOMS[value]
    if is_global:
        premises = [replace(premise, is_global=True) for premise in premises]
    problem = Problem(tuple(premises), None, source.name)
    by_agent = {agent: logic_with_axioms(letters) for agent, letters in axioms.items()}
    if list(by_agent) == [DEFAULT_AGENT] and model_agents(problem) == [DEFAULT_AGENT]:
        return [replace(problem, logic=Logics(by_agent[DEFAULT_AGENT]))]
    return [replace(problem, logic=Logics(None, by_agent))]
