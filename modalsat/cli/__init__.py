"""The `modalsat` command. Each subcommand is a module, imported only when it is used."""

from __future__ import annotations

import gc
import io
import os
import sys
from importlib import import_module
from typing import Any, NoReturn

import click

from modalsat import __version__
from modalsat.cli.console import ExitStatus, report_error
from modalsat.errors import FailedOwnCheck, InputError, LimitReached, UsageError

_COMMANDS = (
    "check",
    "verify",
    "explain",
    "consensus",
    "logics",
    "convert",
    "encode",
    "sat",
    "bench",
    "generate",
)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        command: click.Command = import_module(f"modalsat.cli.{cmd_name}").command
        return command

    def invoke(self, ctx: click.Context) -> Any:
        # Click would turn the last two into exit status 1, which means bad input here.
        try:
            status = super().invoke(ctx)
            sys.stdout.flush()
            return status
        except UsageError as error:
            report_error(error)
            return ExitStatus.BAD_USAGE
        except (InputError, FailedOwnCheck) as error:
            report_error(error)
            return ExitStatus.BAD_INPUT
        except (LimitReached, MemoryError) as limit:
            report_error(f"stopped: {str(limit) if isinstance(limit, LimitReached) else 'out of memory'}")
            return ExitStatus.LIMIT
        except KeyboardInterrupt:
            report_error("interrupted")
            return ExitStatus.INTERRUPTED
        except OSError as error:
            # What is left in the buffer could only fail again at exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            if isinstance(error, BrokenPipeError):
                return ExitStatus.PIPE_CLOSED
            report_error(f"{error.filename or 'cannot write the output'}: {error.strerror or error}")
            return ExitStatus.BAD_INPUT


@click.group(
    cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
)
@click.version_option(__version__, prog_name="modalsat")
def commands() -> None:
    """Decide formulas in the modal logics from K to S5.

    \b
    Examples:
      modalsat check -e '[](p -> q) & <>p & []~q'
      modalsat check --valid --logic S4 --model -e '<>p -> []<>p'
      modalsat logics --valid -e '[]p -> [][]p'

    \b
    Shell completion (or zsh_source, fish_source):
      eval "$(_MODALSAT_COMPLETE=bash_source modalsat)"
    """


def main() -> NoReturn:
    # What has been imported lives until the end, so the collector need never look at it, even at exit.
    gc.freeze()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        sys.exit(commands.main(prog_name="modalsat", standalone_mode=False))
    except click.ClickException as error:
        error.show()
        sys.exit(error.exit_code)
    except (click.Abort, KeyboardInterrupt):
        sys.exit(ExitStatus.INTERRUPTED)
