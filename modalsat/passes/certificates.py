"""The certificates of a reduced problem, which speak of its core, and say what its fresh names stand for."""

from __future__ import annotations

from collections.abc import Generator, Sequence
from dataclasses import replace

from modalsat._native import Limits
from modalsat.backends.interface import ImplicitKind, Send
from modalsat.backends.search import Search, write_implicit_model
from modalsat.modal.formula import Formula, complement, formulas_of, graph_of
from modalsat.modal.names import fresh_name, is_fresh
from modalsat.modal.operators import Names, Operator, UnknownOperator
from modalsat.modal.walking import Walk
from modalsat.passes.core import Core
from modalsat.proofs.storage import spelling


def write_reduced_proof(core: Core, search: Search, send: Send) -> None:
    """Proves each invariant, which the core has as a rule, and then refutes the core. Each is solved again."""
    naming, problem = _Naming(core, [each.formula for each in core.invariants]), core.problem()
    send(naming.lines.encode())
    learnt = {invariant.rule for invariant in core.invariants}
    rules = naming.renamed([rule for rule in problem.everywhere if rule not in learnt])
    known, last_used = (
        replace(problem, everywhere=rules, at_root=[], keeps_brackets=True),
        (naming.last_variable, 0),
    )
    for invariant in core.invariants:
        eventuality, formula = invariant
        exception = naming.renamed([complement(formula), eventuality.step(formula)])
        variables, source = search.write_refutation(known, naming.spell, send, last_used, exception)
        atom, last_used = naming.literals[eventuality.atom], (variables, source + 1)
        send(f"i {source + 1} {-atom} {naming.literals[formula]} 0 {source}\n".encode())
        rules += naming.renamed([invariant.rule])
    search.write_refutation(
        replace(known, at_root=naming.renamed(core.at_root)), naming.spell, send, last_used
    )


def write_reduced_implicit_model(kind: ImplicitKind, core: Core, limits: Limits, send: Send) -> bool:
    if core.is_abstract:
        return False
    naming, problem = _Naming(core, []), core.problem()
    version = 2 if kind == "compact-model" else 1
    send(f"modalsat {kind} {version}\n{naming.lines}".encode())
    rules, premises = naming.renamed(problem.everywhere), naming.renamed(problem.at_root)
    renamed = replace(problem, everywhere=rules, at_root=premises, keeps_brackets=True)
    return write_implicit_model(kind, renamed, naming.spell, send, naming.last_variable, limits)


class _Naming:
    """`lines` define the fresh atoms and the further formulas, whose literals are then in `literals`."""

    def __init__(self, core: Core, further: Sequence[Formula]) -> None:
        self._agents = {
            name: sign + (agent and spelling(agent)) for name, (sign, agent) in core.spellings.items()
        }
        self._meanings = {atom.names[0]: meaning for atom, meaning in core.meanings.items()}
        parts = [part for meaning in core.meanings.values() for part in meaning if isinstance(part, Formula)]
        formulas = [*core.meanings, *parts, *further]
        self._graph = graph_of(formulas)
        self._references = dict(zip(formulas, self._graph.roots, strict=True))
        self._variables: dict[tuple[str, str], int] = {}
        self._merged: dict[Names, Names] = {}
        literal_of = Walk(self._define)
        self.literals = {formula: literal_of(reference) for formula, reference in self._references.items()}
        self.lines = "".join(f"{kind} {number} {rest}\n" for (kind, rest), number in self._variables.items())
        self.last_variable = len(self._variables) + 1

    def renamed(self, formulas: Sequence[Formula]) -> list[Formula]:
        """Each fresh atom gets its variable's name. Those for `p & q` and for `q & p` are one to the checker."""
        graph = graph_of(formulas)
        terms = [(kind, self._merged.get(names, names), children) for kind, names, children in graph.terms]
        return formulas_of(graph._replace(terms=terms))

    def spell(self, name: str) -> str:
        """For an agent or a renamed atom."""
        return self._agents.get(name) or (name[1:] if is_fresh(name) else spelling(name))

    def _variable(self, kind: str, *words: object) -> int:
        return self._variables.setdefault((kind, " ".join(map(str, words))), len(self._variables) + 2)

    def _both(self, left: int, right: int) -> int:
        return left if left == right else self._variable("c", *sorted([left, right]))

    def _define(self, reference: int) -> Generator[int, int, int]:
        if reference & 1:
            return -(yield reference ^ 1)
        match self._graph.term(reference):
            case Operator.TRUE, _, _:
                return 1
            case Operator.ATOM, (name,), _:
                return (yield from self._define_atom(name))
            case Operator.BOX, (agent,), (body,):
                return self._variable("b", self.spell(agent), (yield body))
            case Operator.DIAMOND, (agent,), (body,):
                return -self._variable("b", self.spell(agent), (yield body ^ 1))
            case Operator.IFF, _, (first, second):
                left, right = (yield first), (yield second)
                return self._both(-self._both(left, -right), -self._both(-left, right))
            case Operator.AND, _, (first, second):
                return self._both((yield first), (yield second))
            case Operator.OR | Operator.IMPLIES as operator, _, (first, second):
                return -self._both((yield first ^ (operator is Operator.OR)), (yield second ^ 1))
        raise UnknownOperator(self._graph.operator(reference))

    def _define_atom(self, name: str) -> Generator[int, int, int]:
        if name not in self._meanings:
            return self._variable("a", spelling(name))
        kind, *parts = self._meanings[name]
        words: list[object] = [kind]
        for part in parts:
            words.append((yield self._references[part]) if isinstance(part, Formula) else self.spell(part))
        variable = self._variable("n", *words)
        self._merged[name,] = (fresh_name(str(variable)),)
        return variable
