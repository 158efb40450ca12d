"""Skolem models, against the trees that they unfold to."""

import json
import random

import pytest
from certificates import accepts, once, problem_of, rejection, spelled_out, written_model
from extended_oracle import ExtendedCase
from slow_oracle import subsets

LITERALS = [("atom", "p"), ("atom", "q"), ("not", ("atom", "p")), ("not", ("atom", "q"))]


def random_tree(rng, depth):
    kind = rng.choice(["literal", "kept", "box", "dia", "dia", "and", "and", "or"]) if depth else "literal"
    literal = rng.choice(LITERALS)
    if kind == "literal":
        return literal
    if kind == "kept":
        return ("and", *(("implies", each, ("box", "1", each)) for each in (literal, ("not", literal))))
    return (kind, "1" if kind in ("box", "dia") else random_tree(rng, depth - 1), random_tree(rng, depth - 1))


def unfolded(lines, is_serial):
    """The valuations and edges of the tree, by the format's definition."""
    names, conjuncts, depths = {}, {1: []}, []
    for word, *rest in map(str.split, lines[1:]):
        if word == "a":
            names[int(rest[0])] = json.loads(rest[1])
        elif word == "c":
            conjuncts[int(rest[0])] = list(map(int, rest[1:]))
        elif word == "depth":
            depths.append((int(rest[0]), list(map(int, rest[1:])), {}))
        elif word == "value" and int(rest[0]) in names:
            depths[-1][2][names[int(rest[0])]] = int(rest[1])

    def holds(literal, chosen):
        parts = conjuncts.get(abs(literal))
        value = abs(literal) in chosen if parts is None else all(holds(part, chosen) for part in parts)
        return value == (literal > 0)

    valuations, edges = [], set()

    def world(depth, chosen, functions):
        functions = functions | depths[depth][2]
        own = len(valuations)
        valuations.append({name for name, function in functions.items() if holds(function, chosen)})
        for picked in subsets(depths[depth][1]) if depth + 1 < len(depths) else ():
            if holds(depths[depth + 1][0], further := chosen | set(picked)):
                edges.add((own, world(depth + 1, further, functions)))
        if is_serial and not any(source == own for source, _ in edges):
            edges.add((own, own))
        return own

    world(0, set(), {})
    return valuations, {"1": edges}


def spoilt(lines, rng):
    """With one word of the tree's description changed, or one value left out."""
    place = rng.choice([at for at, line in enumerate(lines) if line.startswith(("depth", "value"))])
    words = lines[place].split()
    if words[0] == "value" and rng.random() < 0.3:
        return lines[:place] + lines[place + 1 :]
    defined = ["1", *(line.split()[1] for line in lines if line[:2] in ("a ", "c "))]
    words[rng.randrange(1, len(words))] = rng.choice(["", "-"]) + rng.choice(["1", rng.choice(defined)])
    return [*lines[:place], " ".join(words), *lines[place + 1 :]]


def offers():
    """Each is a problem, a certificate, whether it is as written, and whether it unfolds to a model."""
    found = []
    for seed in range(150):
        rng = random.Random(seed)
        logic = rng.choice(["K", "K", "KD"])
        case = ExtendedCase({"1": logic})
        case.local += [random_tree(rng, 3) for _ in range(3)]
        case.local.append(("implies", LITERALS[0], ("box", "1", LITERALS[0])))
        if written := written_model("skolem", case.problem()):
            for lines in [written, *(spoilt(written, rng) for _ in range(6))]:
                is_model = case.is_model(*unfolded(lines, logic == "KD"), 0)
                found.append((case.problem(), lines, lines is written, is_model))
    return found


@pytest.mark.guards_a_checker
def test_what_is_written_is_accepted_and_what_is_accepted_unfolds_to_a_model():
    outcomes = [
        (is_written, is_model, accepts(lines, problem))
        for problem, lines, is_written, is_model in once(offers)
    ]
    assert all(is_accepted for is_written, _, is_accepted in outcomes if is_written)
    assert all(is_model for _, is_model, is_accepted in outcomes if is_accepted)
    assert sum(is_written for is_written, _, _ in outcomes) > 50
    assert sum(not is_model for _, is_model, _ in outcomes) > 50


FORK = "depth 1 {x}; value {<>p} 1 {x}; value {<>~p} 1 {~x}; depth 1; value {p} {x}"


@pytest.mark.parametrize(
    ("logic", "premises", "text"),
    [
        ("K", "<>p; <>~p", FORK),
        ("K", "~p; []false", "depth 1"),
        ("KD", "q | []p", "depth 1; value {q} 1; value {[]p} -1"),
        ("KD", "p; p -> []p; q | (~p | []p)", "depth 1; value {p} 1; value {~p | []p} 1"),
        ("K", "p; p -> []p; <>p", "depth 1; value {p} 1; depth 1"),
        ("K", "q | []p; <>p", "depth 1; value {[]p} 1; depth 1; value {p} 1"),
        ("K", "r | (p & q)", "depth 1; value {p & q} 1; value {p} 1; value {q} 1"),
        ("K", "<>p; []p", "depth 1 {x}; value {<>p} 1 {x}; depth {x}; value {p} {x}"),
        ("K", "[]p", "x 1 {~(x & y)} {x}; depth 1 {x} {y}; depth {x & y}; value {p} {x}"),
    ],
)
@pytest.mark.guards_a_checker
def test_a_sound_skolem_model_is_accepted(logic, premises, text):
    assert accepts(spelled_out("skolem-model 1", text), problem_of(premises, logic))


@pytest.mark.parametrize(
    ("logic", "premises", "text", "reason"),
    [
        ("K", "p", "", "no depth"),
        ("K", "false", "depth -1", "no step"),
        ("K", "false", "depth 1", "no step"),
        ("K", "p; ~p", "depth 1; value {p} 1; value {~p} 1", "no step"),
        ("K", "p | q", "depth 1", "no step"),
        ("K", "p | q & r", "depth 1; value {q & r} 1; value {q} 1", "no step"),
        ("K", "<>true", "depth 1", "no step"),
        ("K", "<>false", "depth 1; depth 1", "no step"),
        ("K", "<>p; []~p", "depth 1; depth 1; value {p} 1", "no step"),
        ("K", "q | []~p; <>p", "depth 1; value {[]~p} 1; depth 1; value {p} 1", "no step"),
        ("K", "p; p -> []p; <>~p", "depth 1; value {p} 1; depth 1; value {p} -1", "no step"),
        ("K", "~p; ~p -> []~p; <>p", "depth 1; depth 1; value {p} 1", "no step"),
        ("K", "p; p -> []q; <>~q", "depth 1; value {p} 1; depth 1", "no step"),
        ("K", "~p; p | []p; <>~p", "depth 1; depth 1", "no step"),
        ("K", "p; p -> <>p", "depth 1; value {p} 1", "no step"),
        ("K", "<>p; <>p -> []<>p; [][]~p", "depth 1; value {<>p} 1; depth 1; value {p} 1", "no step"),
        ("K", "<>p", "depth 1 {x}; value {<>p} 1 {~x}; depth 1; value {p} {x}", "no step"),
        ("K", "<>true", "depth 1 {x}; value {<>true} 1 {~x}; depth {x}", "no step"),
        ("1=KD", "[]false", "depth 1", "no step"),
        ("KD", "q | []false", "depth 1; value {[]false} 1; depth -1", "no step"),
        ("K", "<>false", "depth 1 {x}; value {<>false} 1 {x} {~x}", "one value"),
        ("K", "<>false", "depth 1 {x}; value {<>false} 1 -1", "one value"),
        ("K", "[]<>p", "depth 1 {x}; depth 1; value {<>p} 1 {x}; depth 1; value {p} {x}", "one value"),
        ("K", "[]<>p", "depth 1 {x}; depth 1 {x}", "no earlier depth"),
        ("K", "<>false", "depth 1 {x & y}", "a choice is an atom"),
        ("K", "<>false", "depth 1 {~x}", "a choice is an atom"),
        ("K", "p", "depth 1 {x}; value {p} {x}", "earlier depths"),
        ("K", "p", "depth 1 {x}; depth 1 {y}; value {p} {x & ~(x & y)}", "earlier depths"),
        ("K", "p", "depth {x} {x}", "earlier depths"),
        ("K", "p", "depth 1; value {p} {[]true}", "earlier depths"),
        ("K", "x; false", "l 1 {x}; depth 1", "no such premise"),
        ("KT", "p", "x 1 {~[]p} {p}; depth 1; value {p} 1", "no axiom of K"),
        ("1=KT", "~p; []p", "depth 1", "is a tree"),
        ("1=K5", "<>p; <>~p", FORK, "is a tree"),
        ("1=K4", "p; p -> []p", "depth 1; value {p} 1", "is a tree"),
        ("K", "global false", "depth 1", "cannot serve"),
        ("K", "p; <>[-1]~p", "depth 1", "cannot serve"),
        ("K", "~C_{a,b} true", "depth 1", "cannot serve"),
        ("K", "@i p", "depth 1", "cannot serve"),
        ("K", "p", "value {p} 1; depth 1", "no rule"),
        ("K", "p", "depth", "cut short"),
        ("K", "p", "depth 1; value {p}", "no rule"),
        ("K", "p", "depth 1; world {p} 1", "no rule"),
    ],
)
@pytest.mark.guards_a_checker
def test_a_flaw_in_a_skolem_model_is_named(logic, premises, text, reason):
    assert reason in rejection(spelled_out("skolem-model 1", text), problem_of(premises, logic)).reason


@pytest.mark.parametrize("text", ["depth -1; depth 1", "depth 1; depth 1; depth 1"])
@pytest.mark.guards_a_checker
def test_a_missing_clause_is_reported_at_its_depth(text):
    lines = spelled_out("skolem-model 1", text)
    assert rejection(lines, problem_of("[]p")).line == len(lines) - 1
