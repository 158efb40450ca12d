"""Finds what is legal in the plain notation, but was probably meant otherwise. Each doubt is a warning.

None changes how the text is read. The doubts about names are in `name_doubts`.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import islice

from modalsat.modal.problem import Problem
from modalsat.parser.driver import Parsed
from modalsat.parser.source import Doubt, Source

_MOST_MATCHES_TRIED = 100
_CONCLUSION_LABEL = r"(?i:conc(?:l|lusion)?|goal|therefore|hence|conjecture|claim|query|prove|show|valid)|C"
_BULLET = "{} is read as 'not', not as a bullet or a comment; for 'not', write ~"
_COMMENT = "{} starts a comment, so the rest of the line is not read; quote a name that has one"
_LATEX_LINE = r"(?m)^(?=.*\\[A-Za-z]).*?"

# Bytes without which the pattern cannot match, the pattern, and what to say of its last group.
_IN_THE_TEXT = (
    (b"|-", r"(\|-)(?<=[^\s,]\|-)[\w(\[<-]", "{} is read as a turnstile; for 'or not', write | -p"),
    (b"- ", r"\A\s*(-+) .*\n\s*\S|\n[ \t]*(-+) ", _BULLET),
    ("– ".encode(), r"\A\s*(–) .*\n\s*\S|\n[ \t]*(–) ", _BULLET),
    (b"#", r"(#)(?<=[\w)]#)\w", _COMMENT),
    (b"%", r"(%)(?<=\w%).{0,200}[&|>∧∨→]", _COMMENT),
    (b"{", r"(?m)^[ \t]*(\{\w+\})[ \t]*$", "{} is read as an atom in braces; a comment starts with #"),
    (
        b"$",
        r"\$[^$\n\\]*\\[^$\n]*\$ *(and|or|implies|iff) *\$|\b(not|and|or|implies) *\$[^$\n\\]*\\",
        "the $ signs beside '{}' do not group; add brackets",
    ),
    (
        b"\\(",
        r"(?:[~&|>□◇¬∧∨→]|\\[a-zA-Z]+|\b(?:not|and|or)) *(\\\()",
        "{} does not group; for a bracket, write (",
    ),
    (b"\\", _LATEX_LINE + "(~)", "{} is read as 'not', not as LaTeX's space; write \\neg or \\,"),
    (b"\\", _LATEX_LINE + r"\S(\^)[^\W\d]", "{} is read as 'and'; for a superscript, write ^{{a}}"),
    (
        b"\\\\",
        r"(&)(?<!\\&)(?! *\\(?:[a-zA-Z]*arrow|to|implies|iff|equiv)\b)",
        "{} is read as 'and', not as alignment; write \\land, or leave it out",
    ),
)
_CONTEXT_BEFORE_TURNSTILE = (
    r"\A[\s$]*(S[45]|K[DTB45]+|[M𝓜ℳ], *w|\\Gamma|Γ|\\math[a-z]+\{(?:S[45]|K[DTB45]*)\})"
    r"\s*(?:\|[-=]|[⊢⊨]|\\v[dD]ash|\\models)"
)


def doubts_about_text(parsed: Parsed, problem: Problem) -> Iterator[Doubt]:
    source = parsed.source
    for start, end in parsed.demoted:
        yield from _about_demoted_operator(source, start, end)
    for trigger, pattern, message in _IN_THE_TEXT:
        if trigger in source.data and (found := _first_outside_comments(source, pattern)):
            yield found[0], message.format(found[1])
    if b":" in source.data or b"C." in source.data:
        yield from _about_labels(source, problem)
    if problem.conclusion is None:
        yield from _about_sequent_arrow(source, problem)
    elif problem.premises and (found := _first_outside_comments(source, _CONTEXT_BEFORE_TURNSTILE)):
        yield found[0], f"{found[1]} is read as premises of its own; name a logic as in |=_S4 or with --logic"
    if parsed.mixed_arrows is not None and re.search(rb"r[0-9]+[\]>]", source.data):
        yield parsed.mixed_arrows, "-> binds tighter than <-> here, but not in Spartacus; add brackets"


def _about_demoted_operator(source: Source, start: int, end: int) -> Iterator[Doubt]:
    word = source.text(start, end)
    if word.endswith("."):
        # A last word before a full stop, unless it was to label the conclusion.
        if re.match(r"\s*(\|[-=]|[⊢⊨∴]|\\)", source.text(end, end + 80).partition("\n")[0]):
            yield start, f"{word} is read as a premise; for a label, write {word[:-1]}:"
        return
    rest_of_line = source.text(end, end + 80).partition("\n")[0].strip()
    is_label, is_latex_index = rest_of_line[:1] == ":", re.fullmatch(r"\\[A-Za-z]+_..", word)
    if is_label or is_latex_index or (word.lower() == "v" and rest_of_line):
        return
    if word[0].isalpha():
        yield start, f'{word} is read as an atom, since no formula follows it on its line; "{word}" says so'
    else:
        yield (
            start,
            f"{word} is read as a box or diamond and an atom, since no formula follows it on its line",
        )


def _about_labels(source: Source, problem: Problem) -> Iterator[Doubt]:
    for premise in problem.premises:
        if premise.name.lower() == "logic":
            advice = "give the logic with --logic"
        elif problem.conclusion is None and re.fullmatch(_CONCLUSION_LABEL, premise.name):
            advice = "to ask whether it follows, put |= before it"
        else:
            continue
        if premise.name != "C" or all(other.name != "B" for other in problem.premises):
            line = source.start_of_line(premise.line or 1)
            yield line, f"the formula labelled {premise.name} is read as one more premise; {advice}"
        return


def _about_sequent_arrow(source: Source, problem: Problem) -> Iterator[Doubt]:
    if len(problem.premises) > 1 and problem.premises[0].line == problem.premises[-1].line:
        arrows = list(islice(re.finditer("=>|⇒|⟹|Rightarrow|Longrightarrow".encode(), source.data), 2))
        if len(arrows) == 1 and b"," in source.data:
            yield (
                arrows[0].start(),
                "this arrow is read as 'implies', inside one premise; for a sequent, write |=",
            )


def _first_outside_comments(source: Source, pattern: str) -> tuple[int, str] | None:
    """The offset and the text of the pattern's last group, outside quoted names too."""
    text = source.data.decode()
    for match in islice(re.finditer(pattern, text), _MOST_MATCHES_TRIED):
        group = match.lastindex or 0
        start = match.start(group)
        line_so_far = text[text.rfind("\n", 0, start) + 1 : start]
        if not re.search(r'[#%"“]', re.sub(r'"(?:[^"\\]|\\.)*"|“[^”]*”', "", line_so_far)):
            return len(text[:start].encode()), match[group]
    return None
