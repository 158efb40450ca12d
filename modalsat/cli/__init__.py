"""The `modalsat` command."""

from __future__ import annotations

import gc
import io
import sys
from typing import NoReturn

from modalsat.cli.console import ExitStatus, reporting_errors
from modalsat.cli.quick_check import quick_check


def main() -> NoReturn:
    # What has been imported lives until the end, so the collector need never look at it, even at exit.
    gc.freeze()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        if check := quick_check(sys.argv[1:]):
            sys.exit(reporting_errors(check))
        from modalsat.cli.commands import run_commands

        sys.exit(run_commands())
    except KeyboardInterrupt:
        sys.exit(ExitStatus.INTERRUPTED)
