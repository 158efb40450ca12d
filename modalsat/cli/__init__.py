"""The `modalsat` command."""

from __future__ import annotations

import gc
import io
import sys
from typing import NoReturn

from modalsat.cli.commands import run_commands
from modalsat.cli.console import ExitStatus


def main() -> NoReturn:
    # What has been imported lives until the end, so the collector need never look at it, even at exit.
    gc.freeze()
    # A large input makes millions of objects that stay, which frequent collections would read again and again.
    gc.set_threshold(100_000)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        sys.exit(run_commands())
    except KeyboardInterrupt:
        sys.exit(ExitStatus.INTERRUPTED)
