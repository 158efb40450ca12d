"""The pieces of an explanation's LaTeX, which pdflatex compiles with only the basic packages."""

from __future__ import annotations

import re
from collections.abc import Sequence

from modalsat.modal.notation import GREEK

_DEEPEST_INDENT = 12  # more would leave no room in the column
_SPELLINGS = {letter: f"$\\{macro}$" for macro, letter in GREEK.items()}
_SPELLINGS |= {sign: f"\\texttt{{\\char{ord(sign)}}}" for sign in '\\{}~^"<>|`'}
_SPELLINGS |= {sign: f"\\{sign}" for sign in "#$%&_"} | {sign: f"{{{sign}}}" for sign in "[]*"}

_PREAMBLE = r"""\documentclass{article}
\usepackage{amssymb,array,longtable}
\usepackage[margin=2cm]{geometry}
\setlength{\parindent}{0pt}
\begin{document}
\raggedright"""


def prose(text: str) -> str:
    """No character of it can act as a command. The names of worlds and models become mathematics."""
    escaped = "".join(_SPELLINGS.get(c) or (c if " " <= c <= "~" else f"u{ord(c):04x}") for c in text)
    return re.sub(r"(?<![^ (])([wM])([0-9]+)(?![^ ,:;)])", r"$\1_{\2}$", escaped)


def formula(mathematics: str) -> str:
    # TeX breaks a line only at a connective, and a run of boxes has none.
    return "$" + re.sub(r"(?:\\(?:Box|Diamond) ){8}", r"\g<0>\\allowbreak ", mathematics) + "$"


def _column(share: float) -> str:
    return f">{{\\raggedright\\arraybackslash}}p{{{share:.3f}\\linewidth}}"


def _table(columns: str, rows: Sequence[Sequence[str]]) -> str:
    body = "".join(" & ".join(row) + " \\\\\n" for row in rows)
    return f"\\begin{{longtable}}[l]{{{columns}}}\n{body}\\end{{longtable}}"


def model_table(columns: Sequence[Sequence[str]]) -> str:
    rows = [list(map(prose, row)) for row in zip(*columns, strict=True)]
    rows[1][0] = "\\hline " + rows[1][0]
    return _table("l" + _column(0.7 / (len(columns) - 1)) * (len(columns) - 1), rows)


def numbered(lines: Sequence[tuple[int, str, str]]) -> str:
    """Each line is its depth, its statement in LaTeX, and its reason as text."""
    rows = [
        [
            f"{number}.",
            f"\\leftskip={min(depth, _DEEPEST_INDENT)}em " * bool(depth) + statement,
            prose(reason),
        ]
        for number, (depth, statement, reason) in enumerate(lines, 1)
    ]
    return _table("r" + _column(0.5) + _column(0.38), rows)


def document(paragraphs: Sequence[str]) -> str:
    return "\n\n".join([_PREAMBLE, *filter(None, paragraphs), "\\end{document}\n"])
