"""For the usual faults in the plain notation, their cause and a spelling that works. The first match wins."""

from __future__ import annotations

from modalsat.modal.notation import GREEK
from modalsat.parser.faults import CONVERSE, FIRST_ORDER, HYBRID, UNIVERSAL, Hint, refusal

_MODAL = r"(?:[□◻☐◇◊♢⋄\]>]|\\(?:Box|Diamond|square|lozenge))"
_UNKNOWN_MACRO = rf"\\(?!(?:{'|'.join(GREEK)}|top|bot|perp|right|prime|text\w*|math\w+)\b)[A-Za-z]+"
_ARGUMENTS = r"\([\w\s,]*"
_GROUP_MODALITY = "modalities for groups, such as {!r}, are not supported"
_STRICT = "for strict implication, write [](p -> q)"
_TEX_TILDE = "~ always means not, so for a space in LaTeX write \\,"
_MACRO = "the macro {} is unknown; docs/formats.md lists the connectives, and \\text{{...}} makes an atom"
_LETTERS = "{!r} is read as an atom; write [] and <>, or choose the letters with --notation"
_OVERLINE = "for a negation write \\neg p, and for another atom p'"

HINTS = (
    refusal(r"[∀∃]|\\(forall|exists)", FIRST_ORDER),
    refusal("", FIRST_ORDER, before=r"((?:\\|\b)(?:forall|exists))\s*"),
    refusal(r"[@↓]|\\downarrow", HYBRID),
    refusal(r"[■◼◆♦⧫]|<-\w+>", CONVERSE),
    refusal("", CONVERSE, before=r"(\[-\w+\]|\\black(?:square|lozenge)|<(?=-))\s*"),
    refusal(r"(⁻¹|\^\{?-1?\}?)", CONVERSE, before=_MODAL),
    refusal(r"<\*>", UNIVERSAL),
    refusal(r"\*\]", UNIVERSAL.format("[*]"), before=r"\["),
    refusal("", "public announcements, such as {!r}, are not supported", before=r"(\[!.*\])\s*"),
    refusal("", _GROUP_MODALITY, before=r"\b([CDE]_(?:\{[^}]*\}|\w+)|K_\{[^}]*,[^}]*\})\s*"),
    refusal(r"→|\\to\b|\\rightarrow", "counterfactual conditionals are not supported", before=r"[□◇]|\\Box"),
    Hint(r"[⊬⊭⊮]|\\nv[dD]ash|\\not\b|/[-=]", "ask with |= itself, and read NOT VALID as yes"),
    Hint(r"⊣|⫤|\\dashv|-\|", "for equivalence, write |= p <-> q"),
    Hint(r"[⥽≺]|\\(strictif|prec)\b|-3", _STRICT),
    Hint(r"\|-", "|- is a turnstile, of which there is one, outside all brackets; for 'or not', write | -p"),
    Hint(
        "", "a logic under a turnstile is written as in |=_S4", before=r"(?:\|[-=]|[⊢⊨])(?:S[45]|K[DTB45]*) +"
    ),
    Hint(r"~\s*\\", _TEX_TILDE, after_formula=True),
    Hint(r"\\", _TEX_TILDE, before=r"~\s*"),
    Hint(r"\\(overline|bar)\b", _OVERLINE),
    Hint("", _OVERLINE, before=r"\\(?:overline|bar)\s*"),
    Hint(r"[\^⁰-ⁿᴬ-ᵡ*]", "a power is a number, as in □^2 p", before=_MODAL),
    Hint("", "a power is a number, as in □^2 p", before=rf"{_MODAL}\^\{{[^}}]*\}}\s*"),
    Hint("", _MACRO, before=rf"({_UNKNOWN_MACRO})\s*", after_formula=True),
    Hint(r"\\(?!(neg|lnot|Box|Diamond)\b)" + _UNKNOWN_MACRO[2:], _MACRO, after_formula=True),
    Hint("", "write 'if p then q' as p -> q", before=r"(?i:\bif\b.*)"),
    Hint(r"(?i)(if|only|then|unless)\b", "write p -> q for 'p only if q', and p <- q for 'p if q'"),
    Hint("", _LETTERS, before=rf"\b([LMOPFKBNCGH]+(?:_\w+)?)(?:[ \t]*|{_ARGUMENTS})(?<![\n,])"),
    Hint(
        "",
        "{!r} starts a predicate, whose arguments are names; is a connective missing?",
        before=r"(\w+\s*\()[\w\s,]*(?<![\n,])",
    ),
    Hint(
        "",
        "for an agent's box, write [ann]p or □_ann p",
        before=rf"(?:{_MODAL}(?:\{{\w+\}}|[a-z])|\b(?:box|dia)_?\w+)[ \t]+",
    ),
    Hint(r"[-‐‑]\w", 'a name with a hyphen goes in quotes, as in "well-formed"', before=r"\w"),
    Hint(
        r"(?!v\b)[^\W\d]",
        'a name with a space goes in quotes, as in "it rains"',
        before=r"\w ",
        after_formula=True,
    ),
    Hint(
        r"\S",
        "a full stop only ends a line; write & for 'and', and 'name:' for a label",
        before=r"\D\.[ \t]*",
    ),
    Hint(r"[01]\b", "the constants are true and false"),
    Hint("", "the constants are true and false", before=r"(?<![\w.])[01]\s*"),
    Hint(
        r"(?![(~\w])",
        "{} is read as an agent's box; to group an atom, use round brackets",
        before=r"(\[\w+\])\s*",
    ),
    Hint(r"\{", "braces group a formula; a comment starts with #", after_formula=True),
    Hint(
        r"[,;]",
        "there is one conclusion, so join its parts with | or &",
        before=r"(?:\|[-=]|[⊢⊨∴]|dash|models).*",
    ),
    Hint(
        r"(?i)[&|∧∨⊕⊻↑⊼⊽←→]|<-|[-=]+>|\\[a-z]|(x?or|n?and|nor|v|implies)\b",
        "xor, nand, nor and <- need brackets beside connectives of their rank",
        after_formula=True,
    ),
    Hint("=", "for 'if and only if', write <->"),
    Hint(">", "for 'implies', write ->"),
    Hint(r"\+", "for 'or', write |"),
    Hint(r"\*", "for 'and', write &"),
    Hint(r"//|/\*", "a comment starts with #"),
    Hint("/", "for 'therefore', write |="),
)
