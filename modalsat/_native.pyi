"""The C++ kernels. Nothing here is public."""

from collections.abc import Callable, Mapping, Sequence
from typing import Protocol

from modalsat.modal.graph import Term
from modalsat.modal.operators import Modality, Names, Operator
from modalsat.recar.folding import Registers
from modalsat.recar.skeleton import Skeleton
from modalsat.sat.oracle import Oracle

class LimitReached(Exception):
    """Its message is the reason."""

class SyntaxFault(Exception):
    """args: the cause (0 for a token that does not fit, 1 for nesting, 2 for too many records), the token's start
    and end, the previous token's end, the terminals that could have come, and the innermost open bracket or None."""

class DimacsFault(Exception):
    """args: the offset and the message."""

class Limits:
    """Counts from its creation. `megabytes` bounds the growth of the process's resident memory."""

    def __init__(self, seconds: float | None = None, megabytes: float | None = None) -> None: ...
    def restart(self, seconds: float | None, megabytes: float | None) -> None: ...
    def resume(self) -> None: ...
    def check(self) -> None: ...
    def reserve(self, bytes: float, /) -> None: ...
    def passed(self) -> str | None: ...
    def sibling(self, seconds: float | None = None) -> Limits: ...
    def extended(self, seconds: float, megabytes: float, /) -> Limits: ...
    def stop_after(self, work: int, /) -> None: ...
    def cancel(self) -> None: ...
    @property
    def work(self) -> int: ...
    @property
    def seconds_left(self) -> float | None: ...
    @property
    def is_bounded(self) -> bool: ...

class Alarm:
    """As in native/bindings/limits.cpp."""

    is_over: bool

    def __init__(self, limits: Limits, /) -> None: ...
    def ring(self, exception_type: type[LimitReached], /) -> None: ...

class Arming:
    def __init__(self, alarm: Alarm, /) -> None: ...
    def __enter__(self) -> None: ...
    def __exit__(self, *details: object) -> None: ...

class Frame:
    """Its fields are `logic` and those of modalsat.modal.logics.Traits."""

class Frames:
    def __init__(
        self, of_the_others: Frame, by_agent: Mapping[str, Frame], converses: Mapping[str, str], /
    ) -> None: ...

class Node:
    """Holds one formula in the shared store. While they live, equal formulas have equal keys."""

    @property
    def key(self) -> int: ...
    @property
    def identity(self) -> int:
        """As the key, but it tells `~~p` from `p`."""

    @property
    def operators(self) -> int:
        """A bit for each that occurs in it."""

    def term(self, is_exact: bool, /) -> tuple[int, Names, tuple[Node, ...], bool]:
        """Its operator, names and children, and whether all that is negated."""

    def unsigned(self) -> Node: ...
    def negation(self) -> Node: ...
    def complement(self) -> Node: ...

class Junctions:
    """Translates `&`, `|` and `->` for a pass, and pauses at each other term, whose translation `finish` takes."""

    def start(self, formula: Node, /) -> int: ...
    def next_leaf(self, walk: int, operator_bits: int, /) -> Node | None: ...
    def finish(self, translation: Node, /) -> None: ...
    def translation(self, formula: Node, /) -> Node: ...

def top() -> Node: ...
def make(operator: int, names: Names, /, *children: Node) -> Node: ...
def flatten(
    nodes: list[Node], is_exact: bool, operators: tuple[Operator, ...], /
) -> tuple[list[Term], list[int]]: ...
def labels(nodes: list[Node], operators: tuple[Operator, ...], /) -> list[tuple[Operator, Names]]: ...
def term_count(nodes: list[Node], /) -> int: ...
def unflatten(terms: list[Term], roots: list[int], /) -> list[Node]: ...
def normal_form(
    nodes: list[Node], frames: Frames, limits: Limits, /
) -> tuple[list[tuple[int, str, list[int]]], list[int]]: ...
def live_nodes() -> int: ...

class ParsedText:
    demoted: list[tuple[int, int]]  # the spans of soft keywords that were read as names
    mixed_arrows: int | None  # where -> and <-> first meet without brackets
    chained_infixes: int | None  # where two binary temporal operators do

    def atoms(self) -> dict[str, int]:
        """Each spelling, and where it first stands."""

    def modalities(self) -> list[tuple[int, Names, int]]: ...
    def records(
        self, atom_names: list[str], modality_names: list[Names], limits: Limits, /
    ) -> list[tuple[str, int, list[tuple[int, int, Node | None]]]]:
        """Each record is its alias, its offset, and its children's spans and formulas, with these names."""

def parse(
    grammar: str,
    text: bytes,
    start: int,
    end: int,
    max_depth: int,
    max_records: int,
    modalities_of: Callable[[str, int], Sequence[Modality]],
    letters: Mapping[str, str],
    limits: Limits,
    /,
    temporal_tokens: Sequence[int] = ...,
    expansion_of: Callable[[str, int], tuple[Sequence[tuple[int, int, int]], int]] | None = None,
) -> ParsedText:
    """`ReadingRules` in native/parser/driver.hpp explains the arguments. A temporal token is three numbers."""

class Dimacs:
    declared_variables: int | None
    declared_clauses: int | None
    declared_shown: int | None
    literals: list[int]
    literal_count: int  # of both lists
    xor_literals: list[int]
    highest_variable: int
    clause_count: int
    xor_count: int
    remarks: list[int]
    first_empty_clause: int | None
    ignored_ending: int | None
    last_clause_unterminated: bool

def parse_dimacs(text: bytes, limits: Limits, /) -> Dimacs: ...
def rotate(
    premises: list[Node],
    is_global: Sequence[bool],
    undecided: int,
    true_atoms: Sequence[Sequence[str]],
    successors: Mapping[str, Sequence[Sequence[int]]],
    limits: Limits,
    /,
) -> list[int]:
    """As in native/explain/rotation.hpp."""

class Sharing:
    """native/sat/sharing.hpp explains the fields."""

    most_glue: int
    longest_clause: int
    longest_lemma: int

class _Teammate:
    """What a session and a SAT solver do for a team. A cube has codes, which `^ 1` negates."""

    def join_team(self, sharing: Sharing, leads: bool, /) -> int:
        """It comes first, and gives a fingerprint. Only the leader runs the side methods."""

    def work_on(self, cube: Sequence[int], variant: int, seconds: float, stride: int, /) -> bool | None:
        """None if time ran out, and the next call with this cube carries on. It looks after each stride of work."""

    def core(self) -> list[int]:
        """After False: the positions of assumptions that contradict the premises."""

    def best_splits(self, count: int, /) -> list[int]: ...
    def take_lemmas(self) -> bytes: ...
    def adopt_lemmas(self, lemmas: bytes, /) -> None: ...

class SatSolver(_Teammate):
    def __init__(
        self,
        limits: Limits,
        counts: bool = True,
        walks: bool = False,
        vivifies: bool = False,
        eliminates: bool = False,
        eager: bool = False,
    ) -> None:
        """With `eliminates` it takes no lemmas or definitions. `eager` forces the techniques, for tests."""

    def add_clause(self, clause: Sequence[int], /) -> None: ...
    def add_lemma(self, clause: Sequence[int], /) -> None: ...
    def add_definition(self, guard: int, options: Sequence[int], /) -> None: ...
    def load(self, dimacs: Dimacs, /) -> None: ...
    def solve(self, assumptions: Sequence[int] = (), budget: int | None = None) -> bool | None:
        """None if the budget of work ran out."""

    def get_model(self) -> list[int]: ...
    def get_core(self) -> list[int]: ...
    def statistics(self) -> dict[str, int]: ...

class Cnf:
    """As in native/counting/cnf.hpp, with DIMACS literals. Each clause of `literals` ends with 0."""

    def __init__(
        self, variable_count: int, literals: Sequence[int], shown: Sequence[int], limits: Limits, /
    ) -> None: ...
    def clauses(self, limits: Limits | None = None) -> list[list[int]]: ...
    def shown(self) -> list[int]: ...
    def defined(self) -> list[int]: ...
    def mark_defined(self, variables: Sequence[int], /) -> None: ...
    def mark_ordered(self, variables: Sequence[int], /) -> None: ...
    def fix_backbone(self, limits: Limits, /) -> None: ...
    def vivify(self, limits: Limits, /) -> None: ...
    def merge_equivalences(self, keeps_shown: bool, limits: Limits, /) -> None: ...
    def replace_gates(self, limits: Limits, /) -> None: ...
    def find_defined(self, limits: Limits, /) -> None: ...
    def eliminate(self, growth: int, limits: Limits, /) -> None: ...
    def name_shown_parts(self, limits: Limits, /) -> None: ...

class Counter:
    """As in native/counting/search.hpp."""

    def __init__(
        self,
        cnf: Cnf,
        cache_bytes: int,
        is_disjunctive: bool,
        bisect: Callable[[int, list[list[int]]], list[int]] | None,
        limits: Limits,
    ) -> None: ...
    def count(self, assumptions: Sequence[int], /) -> bytes:
        """The lowest byte comes first."""

    def last_count(self) -> bytes:
        """After `work_on` gave False. It has that, `best_splits` and the lemmas' methods, but shares no lemmas."""

    def statistics(self) -> dict[str, int]: ...

def compile_circuit(
    cnf: Cnf, cache_bytes: int, bisect: Callable[[int, list[list[int]]], list[int]] | None, limits: Limits
) -> tuple[bytes, dict[str, int]]:
    """d4's text, in which the shown variables are numbered from 1, and the statistics."""

SIDE_METHODS: list[str]

class Settings:
    """native/core/method.hpp explains the fields."""

    techniques: set[str]
    weakest: Frame
    weakest_serial: Frame
    strongest: Frame
    keeps_model: bool
    logs_proof: bool
    keeps_brackets: bool
    contrary: bool
    eager: bool

def write_implicit_model(
    kind: str,
    premises: list[Node],
    global_count: int,
    frames: Frames,
    keeps_brackets: bool,
    work: int,
    spell: Callable[[str], str],
    send: Callable[[bytes], object],
    variables: int,
    limits: Limits,
    /,
) -> bool:
    """Whether a compact-model or a skolem-model of the premises was found within that work."""

class Session(_Teammate):
    """As in native/portfolio/session.hpp. A formula is known by the code that `admit` gives; `^ 1` negates it."""

    def __init__(
        self,
        premises: list[Node],
        global_count: int,
        frames: Frames,
        settings: Settings,
        oracle_factory: Callable[[], Oracle] | None,
        limits: Limits,
        supposed: int,
    ) -> None: ...
    def admit(self, formulas: list[Node], /) -> list[int]: ...
    def add_premises(self, premises: list[Node], are_global: bool, /) -> None: ...
    def solve(self, assumptions: Sequence[int], /) -> bool: ...
    def start(self, assumptions: Sequence[int], /) -> None: ...
    def advance(self, work: int, /) -> bool | None:
        """After `start`. None if that work was not enough, and the next call carries on."""

    def premises_used(self, premise_count: int, /) -> list[int]:
        """After False, with `logs_proof`: the positions of the premises that the refutation rests on."""

    def watch(self, codes: Sequence[int], /) -> None: ...
    def true_watched(self, flipped_atoms: Sequence[int], /) -> list[int]: ...
    def write_proof(
        self, spell: Callable[[str], str], send: Callable[[bytes], object], variables: int, steps: int, /
    ) -> tuple[int, int]:
        """Takes the last numbers that the file has used, and returns the new ones. The refutation is the last step."""

    def write_cube_proof(self, spell: Callable[[str], str], send: Callable[[bytes], object], /) -> None:
        """After `work_on` gave False. The last step denies the core's literals, in their order."""

    def skeleton(self, largest: int | None, /) -> tuple[Skeleton, dict[str, int]] | None:
        """Each world's true atoms and edges (agent, target, beyond sight), and any stronger logics.

        None if it has more than `largest` worlds and edges, or than Python could check.
        """

    def folded_skeleton(self, largest: int, /) -> tuple[Skeleton, Registers] | None:
        """The worlds of a search that leaves atoms open. None if it cannot, or makes too many."""

    def statistics(self) -> dict[str, int]: ...

class TemporalSearch:
    """native/temporal/search.hpp explains the methods. A term is a number, and `term ^ 1` negates it."""

    def __init__(
        self, is_finite: bool, is_contrary: bool, disabled: Sequence[str], limits: Limits, /
    ) -> None: ...
    def admit(self, formulas: list[Node], /) -> list[int]: ...
    def add_premises(self, terms: Sequence[int], are_global: bool, /) -> None: ...
    def start(self, assumptions: Sequence[int], /) -> None: ...
    def advance(self, work: int | None, /) -> bool | None: ...
    def core(self) -> list[int]: ...
    def trace(self) -> tuple[list[frozenset[str]], int | None]: ...
    def shorten_to(self, length: int, /) -> bool: ...
    def write_refutation(self, spell: Callable[[str], str], send: Callable[[bytes], None], /) -> None: ...
    def statistics(self) -> dict[str, int]: ...

class _Steps(Protocol):
    """As in native/temporal/reachability.hpp. A cube is a list of numbers."""

    def has_step(self, cube: list[int], level: int, /) -> bool: ...
    def core(self) -> list[int]: ...
    def take_step(self) -> list[int] | None: ...
    def block(self, cube: list[int], level: int, /) -> None: ...

class Reachability:
    """Property-directed reachability, over steps that Python finds."""

    depth: int
    path: list[int]
    invariant: list[list[int]]
    def __init__(self, limits: Limits, /) -> None: ...
    def start(self, state: Sequence[int], /) -> None: ...
    def advance(self, steps: _Steps, /) -> bool | None:
        """Does one piece of work. True means a path, and False an invariant. The steps must stay the same."""
