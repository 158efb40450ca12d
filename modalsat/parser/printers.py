"""Writes problems in each format, and says what the format cannot hold."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, count

from modalsat.errors import InputError
from modalsat.modal.formula import TRUE, Formula, all_of, graph_of
from modalsat.modal.logics import Condition, K, Logic
from modalsat.modal.names import DEFAULT_AGENT
from modalsat.modal.notation import (
    KEYWORDS,
    LATEX,
    PLAIN,
    UNICODE,
    Notation,
    connectives,
    is_latex_word,
    pieces,
    plain_name,
)
from modalsat.modal.problem import Problem, global_formulas, local_formulas, model_agents
from modalsat.parser.intohylo import NOMINAL
from modalsat.parser.renaming import safe_names

_WORD = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
_NUMBER = re.compile(r"[1-9][0-9]{0,8}")
_KSP_KEYWORDS = KEYWORDS | {
    *("set", "sos", "usable", "clauses", "formulas", "end_of_list", "start", "neg", "ifonlyif", "onlyif"),
    *("imp", "imply", "then", "nec", "necessary", "pos", "possible", "l", "m"),
}
_KSP_AXIOMS = dict(zip(Condition, ("ser", "ref", "sym", "trans", "five"), strict=True))
_MOST_RENAMINGS_LISTED = 20


@dataclass
class Printout:
    """The text, a piece at a time, and what the user must be told about it."""

    pieces: Iterable[str] = ()
    notes: list[str] = field(default_factory=list)


class _Printer:
    def __init__(self, problems: Sequence[Problem], title: str) -> None:
        self.problems, self.problem, self.title = problems, problems[0], title
        self.notes: list[str] = []
        formulas = [
            formula for problem in problems for formula in local_formulas(problem) + global_formulas(problem)
        ]
        self.atoms = graph_of(formulas).atoms()
        self.agents = list(dict.fromkeys(agent for problem in problems for agent in model_agents(problem)))
        self.logics = {agent: self.problem.logic.of(agent) for agent in self.agents}

    def renamed(
        self,
        what: str,
        names: list[str],
        is_safe: Callable[[str], object],
        prefix: str,
        ignores_case: bool = False,
    ) -> dict[str, str]:
        mapping = safe_names(names, is_safe, prefix, ignores_case)
        changes = [f"{plain_name(old)} as {new}" for old, new in mapping.items() if old != new]
        if len(changes) > _MOST_RENAMINGS_LISTED:
            changes[_MOST_RENAMINGS_LISTED:] = [f"and {len(changes) - _MOST_RENAMINGS_LISTED} more"]
        if changes:
            self.notes.append(
                f"{self.title} cannot spell some {what}, which are renamed: {', '.join(changes)}"
            )
        return mapping

    def note_lost_logic(self, agents: dict[str, str]) -> None:
        if set(self.logics.values()) == {K}:
            return
        choices = [f"{agents[agent]}={logic.name}" for agent, logic in self.logics.items()]
        if len(set(self.logics.values())) == 1:
            choices = [self.logics[self.agents[0]].name]
        self.notes.append(f"{self.title} cannot name a logic, so read it with --logic {','.join(choices)}")

    def note_lost_labels(self) -> None:
        if any(premise.name != str(position) for position, premise in enumerate(self.problem.premises, 1)):
            self.notes.append(f"{self.title} cannot hold the premises' labels")

    def refuse_global_premises(self) -> None:
        if any(global_formulas(problem) for problem in self.problems):
            raise InputError(f"{self.title} cannot hold this problem's global premises; plain and tptp can")

    def satisfiability_formulas(self) -> list[Formula]:
        self.note_lost_labels()
        if self.problem.conclusion is not None:
            self.notes.append(
                f"{self.title} can only ask for satisfiability, so the conclusion is negated: unsatisfiable means valid"
            )
        return local_formulas(self.problem)


def bracketed_notation(atoms: Mapping[str, str], agents: Mapping[str, str]) -> Notation:
    """The plain notation with these spellings of the names, and with no reliance on precedence."""
    return PLAIN._replace(
        atom=atoms.__getitem__,
        box=lambda agent: f"[{agents[agent]}]",
        diamond=lambda agent: f"<{agents[agent]}>",
        brackets_everything=True,
    )


def _written(
    formulas: Sequence[Formula], notation: Notation, frames: Iterable[tuple[str, str]]
) -> Iterator[str]:
    """Each formula between the two texts of its frame."""
    graph = graph_of(formulas)
    for root, (before, after) in zip(graph.roots, frames, strict=False):
        yield before
        yield from pieces(graph, root, notation)
        yield after


def _plain(printer: _Printer, notation: Notation) -> Iterable[str]:
    problem, is_latex = printer.problem, notation is LATEX
    agents = {agent: agent for agent in printer.agents}
    labels = [premise.name for premise in problem.premises]
    spellings = {label: plain_name(label) for label in labels}
    if is_latex:
        atoms = printer.renamed("atoms", printer.atoms, is_latex_word, "p")
        agents = printer.renamed(
            "agents", printer.agents, lambda a: is_latex_word(a) or _NUMBER.fullmatch(a), "a"
        )
        new_labels = printer.renamed(
            "labels", labels, lambda a: is_latex_word(a) or _NUMBER.fullmatch(a), "premise"
        )
        spellings = {label: LATEX.atom(new_labels[label]) for label in labels}
        notation = LATEX._replace(
            atom=lambda name: LATEX.atom(atoms[name]),
            box=lambda agent: LATEX.box(agents[agent]),
            diamond=lambda agent: LATEX.diamond(agents[agent]),
        )
    printer.note_lost_logic(agents)
    sign = "$" if is_latex else ""
    frames = []
    for position, premise in enumerate(problem.premises, 1):
        label = "" if premise.name == str(position) else f"{spellings[premise.name]}: "
        scope = ("\\textsf{global}\\; " if is_latex else "global ") * premise.is_global
        frames.append((f"{sign}{label}{scope}", f"{sign}\n"))
    frames.append((sign + ("\\models " if is_latex else "⊨ " if notation is UNICODE else "|= "), f"{sign}\n"))
    conclusion = [] if problem.conclusion is None else [problem.conclusion]
    return _written([premise.formula for premise in problem.premises] + conclusion, notation, frames)


def _intohylo(printer: _Printer) -> Iterable[str]:
    printer.refuse_global_premises()
    # Most of its readers know only atoms of the form p1.
    atoms = printer.renamed(
        "atoms",
        printer.atoms,
        lambda name: re.fullmatch("[a-z][0-9]+", name) and not NOMINAL.fullmatch(name),
        "p",
    )
    agents = printer.renamed("agents", printer.agents, _NUMBER.fullmatch, "")
    printer.note_lost_logic(agents)
    notation = bracketed_notation(atoms, {agent: f"r{name}" for agent, name in agents.items()})
    formulas = printer.satisfiability_formulas()
    frames = [("", ";\n")] * (len(formulas) - 1) + [("", "\n")]
    return chain(["begin\n"], _written(formulas, notation, frames), ["end\n"])


def _lwb(printer: _Printer) -> Iterable[str]:
    printer.refuse_global_premises()
    if len(printer.agents) > 1:
        raise InputError(f"LWB has one agent, and this problem has {len(printer.agents)}")
    printer.note_lost_labels()
    if printer.problem.conclusion is None:
        printer.notes.append(
            "LWB can only ask for validity, so the formula is negated: valid means unsatisfiable"
        )
    atoms = printer.renamed(
        "atoms", printer.atoms, lambda a: _WORD.fullmatch(a) and a.lower() not in KEYWORDS, "p"
    )
    notation = bracketed_notation(atoms, {})._replace(
        connectives=connectives("&", "v", "->", "<->"),
        box=lambda _: "box",
        diamond=lambda _: "dia",
        brackets_modal_bodies=True,
    )
    claims = []
    for problem in printer.problems:
        given = all_of(premise.formula for premise in problem.premises)
        if problem.conclusion is None:
            claims.append(~given)
        else:
            claims.append(given >> problem.conclusion if problem.premises else problem.conclusion)
    title = f"benchmark formulas {printer.logics[printer.agents[0]].name.lower()}_formulas.txt\nbegin\n"
    return chain(
        [title], _written(claims, notation, ((f"{number}: ", "\n") for number in count(1))), ["end\n"]
    )


def _is_ksp_atom(name: str) -> bool:
    return bool(_WORD.fullmatch(name)) and name.lower() not in _KSP_KEYWORDS


def _ksp(printer: _Printer) -> Iterable[str]:
    formulas, settings = printer.satisfiability_formulas(), []
    if formulas_are_local := bool(formulas):
        printer.refuse_global_premises()
    else:
        formulas, settings = global_formulas(printer.problem), ["set(global).\n"]
    atoms = printer.renamed("atoms", printer.atoms, _is_ksp_atom, "p", ignores_case=True)
    agents = printer.renamed("agents", printer.agents, _NUMBER.fullmatch, "")
    indices = {agent: "" if name == DEFAULT_AGENT else name for agent, name in agents.items()}
    for agent, logic in printer.logics.items():
        axioms = [axiom for condition, axiom in _KSP_AXIOMS.items() if condition in logic.conditions]
        settings += [f"set({f'box {indices[agent]}'.strip()},{','.join(axioms)}).\n"] * bool(axioms)
    if formulas_are_local and settings:
        # By default KSP reasons level by level, which is complete only in K.
        settings += ["set(global).\n", "set(ires).\n"]
    notation = bracketed_notation(atoms, indices)
    frames = (("", ".\n") for _ in count())
    return chain(
        [*settings, "sos(formulas).\n"], _written(formulas or [TRUE], notation, frames), ["end_of_list.\n"]
    )


def _is_quotable(name: str) -> bool:
    return name.isascii() and name.isprintable()


def _tptp_word(name: str) -> str:
    if re.fullmatch(r"[a-z][A-Za-z0-9_]*", name):
        return name
    return "'" + name.replace("\\", "\\\\").replace("'", "\\'") + "'"


def _tptp_logic(logic: Logic) -> str:
    axioms = ["K", *logic.axioms().replace("T", "M")]
    return "[" + ", ".join(f"$modal_axiom_{axiom}" for axiom in axioms) + "]"


def _tptp(printer: _Printer) -> Iterable[str]:
    problem = printer.problem
    atoms = printer.renamed("atoms", printer.atoms, _is_quotable, "p")
    labels = printer.renamed(
        "labels", [premise.name for premise in problem.premises], _is_quotable, "premise"
    )
    agents = printer.renamed("agents", printer.agents, re.compile("[A-Za-z0-9_]+").fullmatch, "a")
    indices = {
        agent: "" if printer.agents == [DEFAULT_AGENT] else f"(#{name})" for agent, name in agents.items()
    }
    if len(set(printer.logics.values())) == 1:
        modalities = _tptp_logic(printer.logics[printer.agents[0]])
    else:
        entries = (
            f"{{$box{indices[agent]}}} == {_tptp_logic(logic)}" for agent, logic in printer.logics.items()
        )
        modalities = f"[{', '.join(entries)}]"
    head = [
        "tff(logic_specification, logic, $modal == [$domains == $constant, $designation == $rigid,\n"
        f"    $terms == $global, $modalities == {modalities}]).\n"
    ]
    head += [
        f"tff(atom_type_{at}, type, {_tptp_word(name)}: $o).\n" for at, name in enumerate(atoms.values(), 1)
    ]
    notation = Notation(
        "$true",
        "$false",
        "~ ",
        connectives("&", "|", "=>", "<=>"),
        lambda name: _tptp_word(atoms[name]),
        lambda agent: f"{{$box{indices[agent]}}} @ ",
        lambda agent: f"{{$dia{indices[agent]}}} @ ",
        brackets_everything=True,
        brackets_modal_bodies=True,
    )
    frames = []
    for premise in problem.premises:
        label = labels[premise.name]
        role = "axiom" if premise.is_global else "hypothesis"
        frames.append((f"tff({label if _NUMBER.fullmatch(label) else _tptp_word(label)}, {role}, ", ").\n"))
    frames.append(("tff(conclusion, conjecture, ", ").\n"))
    conclusion = [] if problem.conclusion is None else [problem.conclusion]
    return chain(
        head, _written([premise.formula for premise in problem.premises] + conclusion, notation, frames)
    )


_PRINTERS: dict[str, tuple[str, Callable[[_Printer], Iterable[str]]]] = {
    "plain": ("the plain notation", lambda printer: _plain(printer, PLAIN)),
    "unicode": ("the plain notation", lambda printer: _plain(printer, UNICODE)),
    "latex": ("LaTeX", lambda printer: _plain(printer, LATEX)),
    "intohylo": ("InToHyLo", _intohylo),
    "lwb": ("LWB", _lwb),
    "ksp": ("KSP", _ksp),
    "tptp": ("TPTP", _tptp),
}
TARGETS = tuple(_PRINTERS)


def print_problems(problems: Sequence[Problem], target: str) -> Printout:
    """Raises InputError if the text would be another problem."""
    title, write = _PRINTERS[target]
    if len(problems) > 1 and target != "lwb":
        raise InputError(
            f"{title} holds one problem, and there are {len(problems)}; choose one with --problem"
        )
    printer = _Printer(problems, title)
    return Printout(write(printer), printer.notes)
