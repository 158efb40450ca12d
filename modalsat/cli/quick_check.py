"""Reads the usual command lines of `modalsat check` without Click, whose import would double a short run.

Anything else, and every mistake, is left to Click.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from modalsat.cli.checking import check
from modalsat.cli.console import ExitStatus

_FLAGS = {
    "--valid": "valid",
    "--model": "model",
    "--minimal": "minimal",
    "--certify": "certify",
    "--json": "as_json",
    "--competition": "competition",
    "--szs": "szs",
    "--stats": "stats",
}
_REPEATED = {"-e": "expressions", "--logic": "logics", "--global": "global_texts"}
_POSITIVE_NUMBERS = {"--timeout": "timeout", "--memory": "memory"}


def quick_check(arguments: Sequence[str]) -> Callable[[], ExitStatus] | None:
    # On Windows, Click expands the wildcards that a shell would.
    if not arguments or arguments[0] != "check" or os.name == "nt" or os.environ.get("_MODALSAT_COMPLETE"):
        return None
    settings = settings_from(arguments[1:])
    return None if settings is None else partial(check, **settings)


def settings_from(arguments: Sequence[str]) -> dict[str, Any] | None:
    settings: dict[str, Any] = {}
    words = iter(arguments)
    for word in words:
        if word == "-" or not word.startswith("-"):
            settings.setdefault("inputs", []).append(word)
            continue
        if word in _FLAGS:
            settings[_FLAGS[word]] = True
            continue
        option, equals, attached = word.partition("=") if word.startswith("--") else (word, "", "")
        value = attached if equals else next(words, None)
        if value is None:
            return None
        if option in _REPEATED:
            settings.setdefault(_REPEATED[option], []).append(value)
        elif option in _POSITIVE_NUMBERS and _is_positive(value):
            settings[_POSITIVE_NUMBERS[option]] = float(value)
        else:
            return None
    return settings


def _is_positive(text: str) -> bool:
    try:
        return 0 < float(text) < float("inf")
    except ValueError:
        return False
