"""The fifteen logics that the axioms D, T, B, 4 and 5 form, five extended ones, and a choice for each agent.

This is the one declaration of a logic. The frame check reads its conditions, and the search, the rewriting and the
model builder read its traits. The extended logics are reduced to the fifteen. Only the proof checker has rules of its
own.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import IntFlag
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, NamedTuple

from modalsat._native import Frame, Frames
from modalsat.errors import UsageError
from modalsat.modal.names import agent_name, natural_key
from modalsat.modal.operators import Feature, Features

if TYPE_CHECKING:
    from modalsat.modal.axioms import Axiom


class Condition(IntFlag):
    SERIAL = 1
    REFLEXIVE = 2
    SYMMETRIC = 4
    TRANSITIVE = 8
    EUCLIDEAN = 16
    IRREFLEXIVE = 32
    ANTISYMMETRIC = 64
    CONVERGENT = 128  # two successors of a world have a successor in common
    CONNECTED = 256  # of two successors of a world, one sees the other
    PERSISTENT = 512  # a true atom is true in the successors, and the connectives are intuitionistic


AXIOMS = dict(zip("DTB45", Condition, strict=False))
# Whatever has the conditions on the left has the one on the right.
_CONSEQUENCES = (("T", "D"), ("B4", "5"), ("B5", "4"), ("T5", "B"), ("DB4", "T"))


def _conditions(axioms: Iterable[str]) -> Condition:
    closed = set(axioms)
    for _ in AXIOMS:
        closed |= {implied for given, implied in _CONSEQUENCES if closed.issuperset(given)}
    return Condition(sum(AXIOMS[axiom] for axiom in closed))


class Traits(NamedTuple):
    """What a logic's conditions mean for reasoning. native/formula/frame.hpp has the same fields."""

    serial: bool  # boxes ask for a successor
    reflexive: bool  # a box needs its body here
    passes_boxes_on: bool  # a successor gets each box, as well as its body
    passes_bodies_back: bool  # a successor's boxes need their bodies in the world that sees it
    forms_clusters: bool  # a world's successors lie in one cluster, whose worlds all see each other
    sees_whole_cluster: bool  # and it sees all of that cluster
    joins_own_cluster: bool  # and it is in that cluster, unless it sees nothing
    absorbs_boxes: bool  # [][]p is []p
    absorbs_modalities: bool  # []<>p is <>p


@dataclass(frozen=True)
class Logic:
    """A class of frames."""

    name: str
    conditions: Condition  # all that follow from its axioms
    _axioms_as_typed: str = field(default="", compare=False, repr=False)
    further_axioms: tuple[str, ...] = ()  # well-known ones, by name, for which there are no conditions here

    @property
    def base(self) -> Logic:
        """Without its further axioms."""
        if not self.further_axioms:
            return self
        name = next(each.name for each in LOGICS + EXTENDED_LOGICS if each.conditions == self.conditions)
        return replace(self, name=name, further_axioms=())

    def with_further(self, axioms: Iterable[str]) -> Logic:
        further = tuple(sorted({*self.further_axioms, *axioms}))
        parts = "+".join([self.base.name, *further])
        name = next((name for name, its_parts in FURTHER_LOGICS.items() if its_parts == parts), parts)
        return replace(self, name=name, further_axioms=further)

    @property
    def defining_axioms(self) -> str:
        """Those of D, T, B, 4 and 5 that a proof from axioms may use. S5 is KT5, and GL has none."""
        if self._axioms_as_typed or self.name.startswith("K"):
            return self.named_axioms
        return "" if self == GL else _AXIOMS_OF.get(self.name, "T4")

    @property
    def named_axioms(self) -> str:
        """Those of D, T, B, 4 and 5 that it was asked for by: KT5 is S5, but a proof in it may not assume B."""
        if self._axioms_as_typed or re.fullmatch("K[DTB45]*", self.name):
            return self._axioms_as_typed or self.name[1:]
        return self.axioms().replace("D", "")

    @cached_property
    def named_conditions(self) -> Condition:
        """Its conditions, without those that only follow from the named axioms."""
        implied = sum(condition for axiom, condition in AXIOMS.items() if axiom not in self.named_axioms)
        return Condition(self.conditions & ~implied)

    @cached_property
    def traits(self) -> Traits:
        serial, reflexive, symmetric, transitive, euclidean = (
            each in self.conditions for each in AXIOMS.values()
        )
        return Traits(
            serial=serial,
            reflexive=reflexive,
            passes_boxes_on=transitive and not euclidean,
            passes_bodies_back=symmetric and not euclidean,
            forms_clusters=euclidean,
            sees_whole_cluster=euclidean and transitive,
            joins_own_cluster=euclidean and symmetric,
            absorbs_boxes=transitive and (reflexive or (euclidean and serial)),
            absorbs_modalities=transitive and euclidean and serial,
        )

    @property
    def frame(self) -> Frame:
        frame = Frame()
        for name, value in {
            "logic": LOGICS.index(self.nearest_of_fifteen()),
            **self.traits._asdict(),
        }.items():
            setattr(frame, name, value)
        return frame

    def extends(self, other: Logic) -> bool:
        """Whether all that is valid in the other is valid in this. IPC and linear time have other languages."""
        if not {IPC, *TEMPORAL_LOGICS}.isdisjoint((self, other)):
            return self == other
        if not set(other.further_axioms) <= set(self.further_axioms):
            return False
        return other.conditions in self.conditions | (S4_3.conditions if self == S5 else 0)

    def nearest_of_fifteen(self) -> Logic:
        return logic_with_axioms(self.axioms())

    def axioms(self) -> str:
        return "".join(axiom for axiom, condition in AXIOMS.items() if condition in self.conditions)


_AXIOMS_OF = {"S4": "T4", "S5": "T5"}
LOGICS = tuple(
    Logic(name, _conditions(_AXIOMS_OF.get(name, name[1:])))
    for name in (
        *("K", "KD", "KT", "KB", "K4", "K5", "KDB", "KD4"),
        *("KD5", "K45", "KD45", "KB5", "KTB", "S4", "S5"),
    )
)
K, KD, _, KB, K4 = LOGICS[:5]
S4, S5 = LOGICS[-2:]
# Every model here is finite, as GL and Grz require.
GL = Logic("GL", K4.conditions | Condition.IRREFLEXIVE | Condition.ANTISYMMETRIC)
GRZ = Logic("Grz", S4.conditions | Condition.ANTISYMMETRIC)
S4_2 = Logic("S4.2", S4.conditions | Condition.CONVERGENT)
S4_3 = Logic("S4.3", S4_2.conditions | Condition.CONNECTED)
IPC = Logic("IPC", S4.conditions | Condition.PERSISTENT)
EXTENDED_LOGICS = (GL, GRZ, S4_2, S4_3, IPC)
# In linear time the box is G. No pass reduces these two: they have a back end and checkers of their own.
LTL = Logic("LTL", Condition(0))
LTLF = Logic("LTLf", Condition(0))
TEMPORAL_LOGICS = (LTL, LTLF)
# Well-known logics that are decided by their axioms, as far as that goes.
FURTHER_LOGICS = {
    "K4.1": "K4+McKinsey",
    "K4.2": "K4+w.2",
    "K4.3": "K4+w.3",
    "KD4.2": "KD4+w.2",
    "KD4.3": "KD4+w.3",
    "S4.1": "S4+McKinsey",
    "S4.3.1": "S4.3+Dum",
    "S4.4": "S4+.4",
    "S4F": "S4+F",
    "GL.3": "GL+w.3",
    "Grz.2": "Grz+.2",
    "Grz.3": "Grz+.3",
    "K4Z": "K4+Z",
    "KD4Z": "KD4+Z",
    "wK4": "K+w4",
    "KAlt1": "K+Alt1",
    "KDAlt1": "KD+Alt1",
    "Triv": "K+Triv",
    "Ver": "K+Ver",
}
_FURTHER_BY_NAME = {name.upper(): parts for name, parts in FURTHER_LOGICS.items()} | {
    "S4M": "S4+McKinsey",
    "D4.2": "KD4+w.2",
    "D4.3": "KD4+w.3",
    "K4.3W": "GL+w.3",
    "S4.3GRZ": "Grz+.3",
}
# Other names, in capitals and without spaces, hyphens or accents.
_OTHER_NAMES = {
    K: "CLASSICAL PROPOSITIONAL CLASSICALPROPOSITIONAL CPC CPL PC PL TFL",
    KD: "SDL STANDARDDEONTIC DEONTIC",
    LOGICS[10]: "WEAKS5 DOXASTIC",
    LOGICS[12]: "BROUWER BROUWERIAN BROUWERSCHE",
    S5: "EPISTEMIC",
    GL: "GL K4W KW PRL PROVABILITY LOB LOEB GODELLOB GOEDELLOEB",
    GRZ: "GRZ S4GRZ S4.GRZ KGRZ GRZEGORCZYK",
    S4_2: "S4.2 KT4.2",
    S4_3: "S4.3 KT4.3",
    IPC: "IPC IPL INT INTUITIONISTIC INTUITIONISTICPROPOSITIONAL HEYTING",
    LTL: "LTL PLTL LTL+P LTL+PAST LINEARTEMPORAL",
    LTLF: "LTLF LTL_F LTLF+P FINITELTL",
}
_BY_OTHER_NAME = {name: logic for logic, names in _OTHER_NAMES.items() for name in names.split()}
_FAMILIES = ("DEONTIC", "DOXASTIC", "EPISTEMIC")  # each stands for its best-known member

# Alone, B is the Brouwerian logic, which is reflexive too.
_ALIASES = {**_AXIOMS_OF, "B": "TB"}
_AXIOM_LIST = r"K[DTMB45E]*|[DTM][DTMB45E]*"
_OTHER_LOGICS = (
    r"GL.*|GRZ.*|S4GRZ|K?4?[WG]|S[123]|(S4|K4|KD4|D4)(\.?[1-4].*|\.[0-9]+|[A-Z]+)"
    r"|K[DT]?ALT.*|CTL\*?|PDL|PAL|TRIV|VER"
)
# Names that are refused, but show what was meant.
_USUALLY_MEANT = {"G": "GL", "IL": "IPC", "S42": "S4.2", "S43": "S4.3"}
_FOR_TENSE = "for tense logic, write {} and use ■ and ◆ for the past"


def logic_with_axioms(axioms: Iterable[str]) -> Logic:
    conditions = _conditions(axioms)
    return next(logic for logic in LOGICS if logic.conditions == conditions)


def logic_as_typed(axioms: str) -> Logic:
    """It equals `logic_with_axioms`, and remembers which of them were given."""
    return replace(
        logic_with_axioms(axioms), _axioms_as_typed="".join(each for each in AXIOMS if each in axioms)
    )


def _folded(name: str) -> str:
    """In any font and letter case: `𝐒₄`, `S_4` and `system s4` are S4."""
    letters = unicodedata.normalize("NFKD", name).upper().strip()
    return re.sub(r"^SYSTEM\b|\bLOGIC$|[\s\u0300-\u036f{}]|(?<=\w)[-–](?=\w)|_(?=\{?[0-9])", "", letters)


def is_name_of_a_logic(name: str) -> bool:
    """Whether an atom of this name would be taken for a logic, be it one that modalsat decides or not."""
    spelling = _folded(name)
    if len(spelling) == 1:
        return name in "KTBD"
    is_listed = re.fullmatch(_AXIOM_LIST, spelling) or re.fullmatch(_OTHER_LOGICS, spelling)
    is_written_so = name.isupper() or spelling in ("S4", "S5", "KT", "TRIV", "VER")
    return spelling in _BY_OTHER_NAME or spelling in ("S4", "S5") or bool(is_listed and is_written_so)


def logic_named(name: str) -> Logic:
    """Takes any letter case, and any list of axioms after K, such as KT4 or KB4."""
    spelling = _folded(name)
    base, *further = _FURTHER_BY_NAME.get(spelling, name).split("+")
    if further:
        return _extended_by(logic_named(base), further)
    if spelling in _BY_OTHER_NAME:
        return _BY_OTHER_NAME[spelling]
    if spelling in _ALIASES:
        return logic_with_axioms(_ALIASES[spelling])
    if re.fullmatch(_AXIOM_LIST, spelling) and len(set(spelling)) == len(spelling):
        return logic_as_typed(spelling.removeprefix("K").replace("M", "T").replace("E", "5"))
    raise UsageError(_about_unknown_logic(name))


def _extended_by(logic: Logic, names: list[str]) -> Logic:
    from modalsat.modal.axioms import well_known_name

    if logic in (IPC, *TEMPORAL_LOGICS):
        raise UsageError(f"{logic.name} takes no further axiom")
    return logic.with_further(well_known_name(name.strip()) for name in names)


def _about_unknown_logic(name: str) -> str:
    from difflib import get_close_matches

    spelling, names = (
        name.strip().upper(),
        [logic.name for logic in LOGICS + EXTENDED_LOGICS + TEMPORAL_LOGICS],
    )
    if tense := re.fullmatch(r"(S[45]|K[DTB45]*)_?T|TENSE", spelling):
        return f"unknown logic {name!r}; {_FOR_TENSE.format(tense[1] or 'K')}"
    if spelling not in _USUALLY_MEANT and re.fullmatch(_OTHER_LOGICS, spelling):
        return (
            f"{name!r} is not one of the logics that modalsat decides: {', '.join([*names, *FURTHER_LOGICS])}; "
            "--axiom gives any other normal modal logic"
        )
    meant = _USUALLY_MEANT.get(spelling) or "".join(get_close_matches(spelling, names, 1, 0.5))
    return (
        f"unknown logic {name!r}.{f' Did you mean {meant}?' * bool(meant)} The logics are {', '.join(names)}"
    )


def warning_about_logic(name: str) -> str | None:
    """A warning if the name, which `logic_named` takes, usually means another logic."""
    name, advice = name.strip(), ""
    if "+" in name or _folded(name) in _FURTHER_BY_NAME:
        return warning_about_logic(name.partition("+")[0]) if "+" in name else None
    if re.fullmatch(r"[KD][DB45]*t[DB45]*|Kb4?", name):
        other = "the tense logic of that name"
        advice = f", and {_FOR_TENSE.format(re.sub('[tb]', '', name))}"
    elif _folded(name) in _FAMILIES:
        other = "another of that family"
    elif re.fullmatch(r"K.*M.*|.+M", name.upper()):
        other = "a logic with McKinsey's axiom"
    else:
        return None
    read_as = logic_named(name).name
    return f"the logic {name} is read as {read_as}, not as {other}; write {read_as} if that is meant{advice}"


def warnings_about_logics(choice: str | Mapping[str, str]) -> list[str]:
    texts = _warnings_in(choice) if isinstance(choice, str) else map(warning_about_logic, choice.values())
    return list(filter(None, texts))


@lru_cache(maxsize=64)
def _warnings_in(choice: str) -> tuple[str | None, ...]:
    names = re.findall(r"(?<![\w.+-])(?<!<=)(?<!\+ )(\w+(?:\s*\+[\w.+ -]+)?)\s*(?:,(?![^(]*\))|$)", choice)
    return tuple(map(warning_about_logic, names))


@dataclass(frozen=True)
class Logics:
    """A logic for each agent. With no `default`, that of the other agents is left open, and so is K."""

    default: Logic | None = None
    by_agent: Mapping[str, Logic] = field(default_factory=dict, hash=False)
    subrelations: frozenset[tuple[str, str]] = (
        frozenset()
    )  # the first agent's relation lies within the second's
    axioms: tuple[Axiom, ...] = ()  # they are added to the agents' logics

    @cached_property
    def features(self) -> Features:
        used = {logic.base for logic in (self.default or K, *self.by_agent.values())}
        beyond_fifteen = (Feature(logic.name) for logic in EXTENDED_LOGICS + TEMPORAL_LOGICS if logic in used)
        return frozenset(
            [
                *beyond_fifteen,
                *[Feature.SUBRELATION] * bool(self.subrelations),
                *[Feature.AXIOM] * self.has_axioms,
            ]
        )

    @property
    def is_temporal(self) -> bool:
        return self.default in TEMPORAL_LOGICS

    @cached_property
    def has_axioms(self) -> bool:
        """Any beyond the twenty logics, be they given one by one or in a name such as S4.1."""
        logics = (self.default or K, *self.by_agent.values())
        return bool(self.axioms) or any(logic.further_axioms for logic in logics)

    def agents_of_axioms(self) -> list[str]:
        named = (axiom.schema.agents() for axiom in self.axioms if not axiom.is_for_each_agent)
        return sorted(frozenset[str]().union(*named), key=natural_key)

    def linked_agents(self) -> list[str]:
        return sorted({agent for pair in self.subrelations for agent in pair}, key=natural_key)

    def of(self, agent: str) -> Logic:
        return self.by_agent.get(agent) or self.default or K

    def replacing(self, others: Mapping[Logic, Logic]) -> Logics:
        by_agent = {agent: others.get(logic, logic) for agent, logic in self.by_agent.items()}
        return replace(
            self, default=self.default and others.get(self.default, self.default), by_agent=by_agent
        )

    def overriding(self, weaker: Logics) -> Logics:
        """Subrelations and axioms add up."""
        if weaker == UNNAMED:
            return self
        if self == UNNAMED:
            return weaker
        by_agent = self.by_agent if self.default else {**weaker.by_agent, **self.by_agent}
        links = self.subrelations | weaker.subrelations
        return Logics(self.default or weaker.default, by_agent, links, weaker.axioms).with_axioms(self.axioms)

    def with_axioms(self, added: Iterable[Axiom]) -> Logics:
        """One that is there already keeps its name."""
        distinct: dict[object, Axiom] = {}
        for axiom in (*self.axioms, *added):
            distinct.setdefault((axiom.schema, axiom.is_for_each_agent), axiom)
        return replace(self, axioms=tuple(distinct.values()))

    def frames(self, converses: Mapping[str, str] | None = None) -> Frames:
        pairs = tuple(converses.items()) if converses else ()
        return _frames(self.default or K, tuple(self.by_agent.items()), pairs)

    def __str__(self) -> str:
        return self._name

    def as_typed(self) -> str:
        """Its name, but with KT5 for S5 if those axioms were given."""
        if self.default is None or not self.default._axioms_as_typed or self.default.further_axioms:
            return self._name
        return f"K{self.default._axioms_as_typed}" + self._name.removeprefix(self.default.name)

    @cached_property
    def _name(self) -> str:
        agents = sorted(self.by_agent, key=natural_key)
        default = [self.default.name] if self.default else []
        named = default + [f"{agent}={self.by_agent[agent].name}" for agent in agents]
        links = [f"{part}<={whole}" for part, whole in sorted(self.subrelations)]
        axioms = (axiom.spelt(bool(agents)) for axiom in self.axioms)
        return " + ".join([",".join((named or [K.name]) + links), *axioms])


UNNAMED: Logics = Logics()


@lru_cache(maxsize=64)
def _frames(
    default: Logic, by_agent: tuple[tuple[str, Logic], ...], converses: tuple[tuple[str, str], ...]
) -> Frames:
    return Frames(default.frame, {agent: logic.frame for agent, logic in by_agent}, dict(converses))


def logics_from(choice: str | Mapping[str, str] | None) -> Logics:
    """From `"S4"`, `"k=S5,b=KD45,b<=k"` or `{"a": "S5", "*": "KD45"}`, where `*` is every other agent."""
    if choice is None or isinstance(choice, str):
        return _logics_from_text(choice)
    if not isinstance(choice, Mapping) or not all(isinstance(name, str) for name in choice.values()):
        raise TypeError("a logic is a name such as 'S5', or a mapping from agents to names")
    return _logics_from_pairs(choice.items())


@lru_cache(maxsize=64)
def _logics_from_text(text: str | None) -> Logics:
    if text is None:
        return Logics()
    # A comma in brackets belongs to an agent's name, as in TPTP's b(alice,bob).
    parts = [part.rpartition("=") for part in re.split(r",(?![^(]*\))", text)]
    pairs = [(agent.strip() if equals else "*", name) for agent, equals, name in parts]
    links = [(agent[:-1], name) for agent, name in pairs if agent.endswith("<")]
    return with_subrelations(_logics_from_pairs(pair for pair in pairs if not pair[0].endswith("<")), links)


def with_subrelations(logics: Logics, pairs: Iterable[tuple[str, str]]) -> Logics:
    links = set(logics.subrelations)
    for part, whole in pairs:
        if {part.strip(), whole.strip()} & {"", "*"}:
            raise UsageError("a subrelation names two agents, as in b=k for b's relation within k's")
        links.add((agent_name(part.strip()), agent_name(whole.strip())))
    return replace(logics, subrelations=frozenset(link for link in links if link[0] != link[1]))


def _logics_from_pairs(pairs: Iterable[tuple[str, str]]) -> Logics:
    chosen: dict[str, Logic] = {}
    for agent, name in pairs:
        if agent == "":
            raise UsageError(f"'={name}' names no agent; write AGENT={name}")
        logic = logic_named(name)
        if logic in (IPC, *TEMPORAL_LOGICS) and agent != "*":
            raise UsageError(
                f"{logic.name} has no agents, so it cannot be the logic of {agent!r}; write {logic.name} alone"
            )
        earlier = chosen.setdefault(agent_name(agent), logic)
        if earlier != logic:
            whom = "" if agent == "*" else f" for agent {agent!r}"
            raise UsageError(f"two logics are given{whom}: {earlier.name} and {logic.name}")
    return Logics(chosen.pop("*", None), chosen)
