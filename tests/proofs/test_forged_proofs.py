"""For each condition of each rule, a proof of a satisfiable problem that breaks that condition and no other."""

from contextlib import suppress

import pytest
from certificates import accepts, problem_of, rejection, spelled_out

from modalsat import solve
from modalsat.proofs.premises import theory_of
from modalsat.proofs.steps import ProofReader
from modalsat.proofs.theory import Unsound

CROWD = "l 1 {a | b}; l 2 {c | d}; x 3 {~(a | b)} {a} {b}; x 4 {~(c | d)} {c} {d}; r 5 {a} {b} 0 1 3; r 6 {c} {d} 0 2 4"
PATH = 'n 90 eventually "1" 1 {~p}; l 1 90'
STEP_TO_FALSE = 'c 91 {p} 1; c 92 1 -91; b 93 "1" -92'  # -93 is the path's step, if `false` holds after it

# The condition, the logic, the problem, the proof with ! before its one bad step, and a part of the reason.
FORGERIES = [
    ("a premise is the problem's", "K", "p", "l 1 {p}; !l 2 {~p}; r 3 0 1 2", "no such premise"),
    ("a global premise is global", "K", "p; <>~p", "!g 1 {p}; l 2 {<>~p}; m 3 \"1\" {<>~p} {[]p} 0 1; r 4 0 2 3", "no such global"),
    ("a premise is one literal", "K", "p", "!l 1", "no such premise"),
    ("each conjunct is global", "K", "global p; ~q", "!g 1 {p & q}; x 2 {~(p & q)} {q}; l 3 {~q}; r 4 0 1 2 3", "no such global"),
    ("a disjunct is not global", "K", "global p | q; ~p", "!g 1 {p}; l 2 {~p}; r 3 0 1 2", "no such global"),
    ("an axiom is not empty", "K", "p", "!x 1", "no axiom"),
    ("an axiom has two literals", "K", "p", "!x 1 {~p}; l 2 {p}; r 3 0 1 2", "no axiom"),
    ("false makes no axiom", "K", "p", "!x 1 -1; x 2 1; r 3 0 1 2", "no axiom"),
    ("a conjunct is the conjunction's", "K", "p & q; ~r", "l 1 {p & q}; l 2 {~r}; !x 3 {~(p & q)} {r}; r 4 0 1 2 3", "no axiom"),
    ("a witness is its own agent's", "K", "<>p; [2]false", "l 1 {<>p}; l 2 {[2]false}; !x 3 {~<>p} {<2>true}; r 4 0 1 2 3", "no axiom"),
    ("a box has no witness", "K", "[]p; []false", "l 1 {[]p}; l 2 {[]false}; !x 3 {~[]p} {<>true}; r 4 0 1 2 3", "no axiom of K"),
    ("axiom T needs T", "KD45", "[]p; ~p", "l 1 {[]p}; l 2 {~p}; !x 3 {~[]p} {p}; r 4 0 1 2 3", "no axiom of KD45"),
    ("axiom T is the agent's", "2=KT", "[]p; ~p", "l 1 {[]p}; l 2 {~p}; !x 3 {~[]p} {p}; r 4 0 1 2 3", "no axiom of K"),
    ("axiom T gives the body", "KT", "[]p; ~q", "l 1 {[]p}; l 2 {~q}; !x 3 {~[]p} {q}; r 4 0 1 2 3", "no axiom of KT"),
    *(
        (f"the B-and-5 axiom needs {lacking}", logic, "[]p; ~p; <>true", "l 1 {[]p}; l 2 {~p}; l 3 {<>true}; !x 4 {~[]p} {p} {[]false}; r 5 0 1 2 3 4", "no axiom")
        for logic, lacking in (("KB", 5), ("K45", "B"))
    ),
    ("the B-and-5 axiom excuses the blind", "KB5", "[]p; ~p", "l 1 {[]p}; l 2 {~p}; !x 3 {~[]p} {p}; r 4 0 1 2 3", "no axiom"),
    ("a hint is unit", "K", "p | q; ~p", "l 1 {p | q}; l 2 {~p}; x 3 {~(p | q)} {p} {q}; !r 4 0 1 3 2", "more than one"),
    ("a hint is unit, whichever is taken", "K", "p | q; ~q", "l 1 {p | q}; l 2 {~q}; x 3 {~(p | q)} {p} {q}; !r 4 0 1 3 2", "more than one"),
    ("the hints end in a conflict", "K", "p", "l 1 {p}; !r 2 0 1", "no conflict"),
    ("a step has hints", "K", "p", "l 1 {p}; !r 2 {~p} 0; r 3 0 1 2", "no conflict"),
    ("the modal rule's source is not local", "K", "p; <>~p", "l 1 {p}; l 2 {<>~p}; !m 3 \"1\" {<>~p} {[]p} 0 1; r 4 0 2 3", "local premise"),
    ("resolution inherits locality", "K", "p; <>~p", "l 1 {p}; l 2 {<>~p}; r 3 {p} 0 1; !m 4 \"1\" {<>~p} {[]p} 0 3; r 5 0 2 4", "local premise"),
    ("counting inherits locality", "K", "p; <>~p", "l 1 {p}; l 2 {<>~p}; h 3 1 {p} 0 1; !m 4 \"1\" {<>~p} {[]p} 0 3; r 5 0 2 4", "local premise"),
    ("the cluster rule's source is not local", "K5", "p; <><>~p", "l 1 {p}; l 2 {<><>~p}; !f 3 \"1\" {<><>~p} {[][]p} 0 1; r 4 0 2 3", "local premise"),
    ("a rewriting's hints are not local", "K", "q; []p; <>~q", "l 1 {q}; l 2 {[]p}; l 3 {<>~q}; r 4 {~p} {q} 0 1; !w 5 {~[]p} {[]q} 0 4; r 6 0 2 3 5", "local premise"),
    ("no diamond needs D", "K45", "[]false", "l 1 {[]false}; x 2 1; !m 3 \"1\" 1 {<>true} 0 2; r 4 0 1 3", "axiom D"),
    ("the diamond is denied", "K", "[]false", "l 1 {[]false}; x 2 1; !m 3 \"1\" {<>p} {<>true} 0 2; r 4 0 1 3", "such a diamond"),
    ("the diamond is the agent's", "K", "[]false; <2>p", "l 1 {[]false}; l 2 {<2>p}; x 3 1; !m 4 \"1\" {<2>p} {~<2>p} {<>true} 0 3; r 5 0 1 2 4", "such a diamond"),
    ("a box is the agent's", "K", "[2]p; <>~p", "l 1 {[2]p}; l 2 {<>~p}; x 3 {~p} {p}; !m 4 \"1\" {<>~p} {[]p} {~[2]p} 0 3; r 5 0 1 2 4", "need not falsify"),
    *(
        (condition, logic, f"{held}; <>~{there}", f"l 1 {{{held}}}; l 2 {{<>~{there}}}; x 3 {{~{there}}} {{{there}}}; "
         f"!m 4 \"1\" {{<>~{there}}} {{[]{there}}} {{~{held}}} 0 3; r 5 0 1 2 4", "need not falsify")
        for condition, logic, held, there in [
            ("carrying a box needs 4", "KTB", "[]p", "[]p"),
            ("with 5, carrying a box needs 4", "KD5", "[]p", "[]p"),
            ("4 carries no atom", "S5", "p", "p"),
            ("4 carries no diamond", "S4", "<>p", "<>p"),
            ("4 carries no other agent's box", "S5", "[2]p", "[2]p"),
            ("looking back needs B", "S4", "p", "<>p"),
            ("B looks back with a diamond", "KTB", "p", "[]p"),
            ("B looks back through the agent", "KTB", "p", "<2>p"),
            ("two boxes reach a successor only with 5", "KD4", "[][]p", "p"),
            ("two diamonds reach a successor only with 5", "S4", "<><>p", "<>p"),
            ("two diamonds are kept only with 5", "S4", "<><>p", "<><>p"),
        ]
    ),
    ("the modal rule has one source", "K", "<>p", "l 1 {<>p}; !m 2 \"1\" {<>p} {~<>p} 0; r 3 0 1 2", "one source"),
    ("the cluster rule needs 5", "KTB", "<><>p", "l 1 {<><>p}; x 2 1; !f 3 \"1\" {<><>p} {~<><>p} 0 2; r 4 0 1 3", "axiom 5"),
    ("the cluster rule needs two diamonds", "KD5", "[][]p", "l 1 {[][]p}; x 2 1; !f 3 \"1\" 1 {~[][]p} 0 2; r 4 0 1 3", "such a diamond"),
    ("one box does not reach the cluster", "KD5", "[]p; <><>~p", "l 1 {[]p}; l 2 {<><>~p}; x 3 {~p} {p}; !f 4 \"1\" {<><>~p} {[][]p} {~[]p} 0 3; r 5 0 1 2 4", "need not falsify"),
    ("the crowd shares no literal", "K", "p", "l 1 {p}; !h 2 2 0 1 1", "share a literal"),
    ("the groups are fewer than the crowd", "K", "p; q", "l 1 {p}; l 2 {q}; !h 3 2 0 1 2", "as many groups"),
    (
        "an exclusion is of two literals", "K", "p; q; ~(p & q & r)",
        "l 1 {p}; l 2 {q}; l 3 {~(p & q & r)}; x 4 {p & q & r} {~p} {~q} {~r}; r 5 {~p} {~q} {~r} 0 3 4; !h 6 2 0 1 2 5", "more than two",
    ),
    (
        "all of a group exclude each other", "K", "a | b; c | d; ~(a & c); ~(b & c); ~(a & d)",
        CROWD + "; " + "; ".join(
            f"l {n} {{~({x} & {y})}}; x {n + 1} {{{x} & {y}}} {{~{x}}} {{~{y}}}; r {n + 2} {{~{x}}} {{~{y}}} 0 {n} {n + 1}"
            for n, x, y in ((10, "a", "c"), (20, "b", "c"), (30, "a", "d"))
        ) + "; !h 40 2 0 5 6 12 22 32", "as many groups",
    ),
    *(
        (condition, logic, f"{given}; ~({follows})", f"l 1 {{{given}}}; l 2 {{~({follows})}}; x 3 {{~(p & q)}} {{p}}; "
         f"!w 4 {{~({given})}} {{{follows}}} 0 3; r 5 0 1 2 4", "does not follow")
        for condition, logic, given, follows in [
            ("a rewriting weakens", "K", "[]p", "[](p & q)"),
            ("a hint goes one way", "K", "[]~(p & q)", "[]~p"),
            ("a hint is turned under a negation", "K", "~(r & (p & q) & s) & [](p & q)", "~(r & p & s)"),
            ("merged boxes are one agent's", "K", "[]p & [2]q", "[](p & q)"),
            ("diamonds do not merge", "K", "<>p & <>q", "<>(p & q)"),
            ("a box does not split a disjunction", "S5", "[](p | q)", "[]p | []q"),
            ("[]false is false only with D", "K45", "[]false", "false"),
            ("[][] is [] only with 4", "KTB", "[]p", "[][]p & []p"),
            ("[][] is [] only with T", "KD4", "[][]p", "[]p"),
            ("[][] is [] for one agent", "S5", "<><2>p", "<2>p"),
            ("a box absorbs a diamond only with D", "K45", "[]<>p", "<>p"),
            ("a box absorbs a diamond only with 4", "KD5", "[]<>p", "<>p"),
            ("a box absorbs a diamond only with 5", "S4", "<>[]p", "[]p"),
            ("only the agent's boxes leave a box", "KD45", "[](p & []q)", "p"),
            ("equivalences keep their sign", "K", "(p <-> q) <-> r", "(r <-> q) <-> ~p"),
            ("equivalences keep their links", "K", "(p <-> q) <-> r", "r <-> q"),
        ]
    ),
    ("a rewriting has two literals", "K", "p", "!w 1 0", "two literals"),
    ("a rewriting's hint has two literals", "K", "p", "l 1 {p}; x 2 1; !w 3 {~p} {~p} 0 2; r 4 0 1 3", "each hint"),
    ("induction is on a path's atom", "K", "p; C_{1} q", "l 1 {p}; x 2 1; !i 3 {~p} -1 0 2; r 4 0 1 3 2", "stands for a path"),
    ("induction has its step", "K", "~C_{1} p", f"{PATH}; x 2 1; !i 3 -90 -1 0 2; r 4 0 1 3 2", "keeps the invariant"),
    (
        "induction's source is not local", "K", "~C_{1} p; [](p)",
        f"{PATH}; l 2 {{[]p}}; {STEP_TO_FALSE}; x 3 -92 -91; x 4 1; x 5 91 {{~p}} -1; r 6 -92 {{~p}} 0 4 3 5; "
        "m 7 \"1\" -93 93 {~[]p} 0 6; r 8 93 0 2 7; !i 9 -90 -1 0 8; r 10 0 1 9 4", "local premise",
    ),
    ("a converse is the agent's", "K", "p; <>[2]~p; <-1>true", "l 1 {p}; l 2 {<>[2]~p}; x 3 {[2]~p} {<2>p}; !m 4 \"1\" {<>[2]~p} {~<>[2]~p} {~p} 0 3; r 5 0 1 2 4", "need not falsify"),
]  # fmt: skip


class Credulous(ProofReader):
    """Takes one line's clause on trust."""

    trusted_line = 0

    def read_line(self, word, arguments):
        if self.line != self.trusted_line:
            return super().read_line(word, arguments)
        start = 1 + {"h": 1, "m": 2, "f": 2}.get(word, 0)
        clause = self.literals(arguments[start : [*arguments, "0"].index("0", start)])
        with suppress(Unsound):
            super().read_line(word, arguments)
        self._clauses[arguments[0]] = frozenset(clause)
        self._is_refuted |= not clause
        return None


def forged(text):
    """The lines, and the number of the bad one."""
    lines = spelled_out("proof 2", text)
    (bad,) = (number for number, line in enumerate(lines, 1) if line.startswith("!"))
    return [line.lstrip("!") for line in lines], bad


def test_each_forgery_is_rejected_at_its_bad_step():
    for condition, logic, premises, text, reason in FORGERIES:
        lines, bad = forged(text)
        fault = rejection(lines, problem_of(premises, logic))
        assert (fault.line, reason in fault.reason) == (bad, True), (condition, fault)


@pytest.mark.parametrize("forgery", FORGERIES, ids=lambda forgery: forgery[0])
def test_the_problem_is_satisfiable_and_the_other_steps_are_right(forgery):
    _, logic, premises, text, _ = forgery
    problem = problem_of(premises, logic)
    assert solve(problem).model
    reader = Credulous(theory_of(problem, lambda: None))
    lines, reader.trusted_line = forged(text)
    reader.read(lines)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("l 1 {p}", "ends before"),
        ("l 1 {p}; r 2 0 2", "no step '2'"),
        ("l 1 {p}; l 1 {p}", "used twice"),
        ("l 1 {p}; c 2 -2; l 2 2; r 3 0 1 2", "used twice"),
        ("c 9 -9; x 1 -9 -9", "not defined"),
        ("l 1 {p}; c 0 -2", "positive number"),
        ("l 1 {p}; c -3 2", "positive number"),
        ("l 1 {p}; c ٣ 2", "positive number"),
        ('l 1 {p}; a 9 "\\ud800x"; x 2 -9 9', "expected a name"),
        ("a 9 p", "expected a name"),
        ("a 9 7", "expected a name"),
        ('a 9 "p" "q"', "wrong number"),
        ('b 9 "1"', "wrong number"),
        ('b 9 "1" 1 1', "wrong number"),
        ("n 9", "wrong number"),
        ("l 1 {p}; r 2 {p} 1", "expected a 0"),
        ("l 1 {p}; h 2 0 0 1", "positive number"),
        ("l 1 {p}; l 2 {p} {p}", "no such premise"),
        ("l 1 {p}; z 2 0 1", "no rule 'z'"),
    ],
)
def test_a_proof_out_of_form_is_rejected(text, reason):
    assert reason in rejection(spelled_out("proof 2", text), problem_of("p")).reason


def test_comments_and_blank_lines_are_passed_over():
    assert accepts(spelled_out("proof 2", "#; l 1 {p}; ; #r 2 0; l 2 {~p}; r 3 0 1 2"), problem_of("p; ~p"))
