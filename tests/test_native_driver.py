"""The native driver against Lark's own runtime, on the same grammars."""

import re
from functools import cache
from importlib.resources import files

import lark
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import modalsat as m
from modalsat import _native

BUILDERS = {
    "top": lambda: m.TRUE,
    "bottom": lambda: m.FALSE,
    "negation": lambda f: ~f,
    "conjunction": lambda f, g: f & g,
    "disjunction": lambda f, g: f | g,
    "implication": lambda f, g: f >> g,
    "converse": lambda f, g: g >> f,
    "equivalence": m.iff,
    "xor": lambda f, g: ~m.iff(f, g),
    "nand": lambda f, g: ~(f & g),
    "nor": lambda f, g: ~(f | g),
}
# For each grammar: the text around a formula, then operands, prefixes, connectives and other words.
WORDS = {
    "plain": (
        ["%s", "a: %s;\nglobal %s\n%s", "%s, %s |= %s", "%s\n%s # note\n\n⊨ %s;"],
        r'p v V v4 boxer pluie_é p_{1} \mathit{rain} "a\"b" true $true True ⊥ \top \bot',
        r"~ ! ¬ not NOT [] [r1] [alice] <> <1> ⟨a⟩ □ ◇ □₂ box Dia \Box \Diamond_{a} \neg",
        r"& && ^ ∧ /\ and | || \/ or v -> --> => ⊃ <-> <--> <=> ≡ \land \to \leftrightarrow \rightarrow",
        r'; , : |= global 1 $ \, \left( \right) % " [ < - @',
    ),
    "intohylo": (
        ["begin %s end", "%s", "BEGIN %s; {note} %s; END"],
        "p1 v4 v true FALSE",
        "~ - ! [r1] <R2> [] box",
        "& | ^ v -> --> <-> <-->",
        "; begin end { } @ :",
    ),
    "lwb": (["begin\n1: %s\n2: %s\nend"], "p0 v1 true false", "~ box dia", "& v -> <->", "1 : end | []"),
    "ksp": (
        [
            "set(box,ref). sos(formulas). %s. /* * */ %s. end_of_list.",
            "usable(formulas). %s. end_of_list. // x",
        ],
        "p P1 true FALSE",
        "~ - not [] [1] <> <a> box dia nec",
        "& ^ | + v or -> => <- <= <-> iff then",
        ". , 1 set { } /* end_of_list",
    ),
    "tptp": (
        [
            "tff(a,axiom-local,%s). qmf(1,conjecture,%s,[x]).",
            "tff(l,logic,$modal==[a]). tff(t,type,p:$o). fof(a,b,%s).",
        ],
        "p ws(a) f(g(a),1) 'A\\'b' $true $false type",
        "~ [.] <.> {$box}@ {$dia(#a)}@ #box: #dia(a):",
        "& | => <= <=> <~> ~| ~&",
        ". , X ! = : @ include('a'). [ ]",
    ),
}


@cache
def reference_parser(name):
    grammar = (files("modalsat.parser") / "grammars" / f"{name}.lark").read_text(encoding="utf-8")
    options = {"keep_all_tokens": True, "propagate_positions": True, "maybe_placeholders": False}
    return lark.Lark(grammar, parser="lalr", lexer="basic", **options)


def tokens_until_fault(parser, text):
    tokens = []
    try:
        tokens.extend(parser.lex(text))
    except lark.UnexpectedCharacters as fault:
        return [*tokens, lark.Token("FAULT", "", fault.pos_in_stream)]
    return [*tokens, lark.Token("$END", "", len(text))]


def run_lark(name, text):
    """The records' aliases and formulas; or the offset of the fault, and what could have come."""
    parser = reference_parser(name)
    tokens, state, previous_end = tokens_until_fault(parser, text), parser.parse_interactive(""), 0
    for token, following in zip(tokens, [*tokens[1:], None], strict=True):
        accepted = state.accepts()
        if "_LINE_END" in accepted and "\n" in text[previous_end : token.start_pos] and token.type != "FAULT":
            is_atom = token.type == "V" and following.type not in formula_starters()
            if token.type not in accepted or is_atom:
                state.feed_token(lark.Token("_LINE_END", ""))
        if token.type not in state.accepts():
            return len(text[: token.start_pos].encode()), accepted
        tree = state.feed_token(token)
        previous_end = token.end_pos
    records = []
    build(tree, text, records)
    return records


@cache
def formula_starters():
    state = reference_parser("plain").parse_interactive("")
    state.feed_token(lark.Token("_NOT", "~"))
    return state.accepts()


def span(part):
    return (
        (part.start_pos, part.end_pos)
        if isinstance(part, lark.Token)
        else (part.meta.start_pos, part.meta.end_pos)
    )


def spelt(text):
    return "x" + text.encode().hex()


def build(tree, text, records):
    if isinstance(tree, lark.Token):
        return None
    formulas = [f for child in tree.children if (f := build(child, text, records)) is not None]
    if tree.data == "atom":
        return m.atom(spelt(text[slice(*span(tree))]))
    if tree.data in ("box", "diamond"):
        operator = text[span(tree.children[0])[0] : span(tree.children[-2])[1]]
        return getattr(m, tree.data)(formulas[0], spelt(operator))
    if tree.data in BUILDERS:
        return BUILDERS[tree.data](*formulas)
    if tree.data == "unary":
        return formulas[0]
    if tree.data in {rule.alias for name in WORDS for rule in reference_parser(name).rules}:
        records.append((tree.data, formulas))
    return None


def run_native(name, text):
    try:
        records = _native.parse(name, text.encode(), 0, 10**6, spelt, spelt, _native.Limits())
    except _native.SyntaxFault as fault:
        return fault.args[0], set(fault.args[3])
    return [(alias, [m.Formula(node) for *_, node in children if node]) for alias, _, children in records]


def random_text(name, rng):
    frames, *kinds = WORDS[name]
    operands, prefixes, connectives, others = (words.split() for words in kinds)

    def formula(depth):
        shape = rng.random() * (depth > 0)
        if shape < 0.2:
            return [rng.choice(operands)]
        if shape < 0.6:
            return (
                [rng.choice(prefixes), *formula(depth - 1)]
                if shape < 0.45
                else ["(", *formula(depth - 1), ")"]
            )
        return [*formula(depth - 1), rng.choice(connectives), *formula(depth - 1)]

    def text(_):
        words = formula(3)
        if rng.random() < 0.25:
            at = rng.randrange(len(words))
            words[at : at + rng.randrange(2)] = rng.sample(
                [*others, *operands, *connectives, "(", ")"], rng.randrange(2)
            )
        return "".join(word + rng.choices([" ", "", "\n", "\xa0"], [12, 2, 2, 1])[0] for word in words)

    return re.sub("%s", text, rng.choice(frames))


@pytest.mark.parametrize("name", WORDS)
@settings(max_examples=settings().max_examples * 3 // 4)
@given(rng=st.randoms(use_true_random=True))
def test_the_native_driver_equals_lark(name, rng):
    text = random_text(name, rng)
    assert run_native(name, text) == run_lark(name, text), text
