"""The subcommands. Each is a module, imported only when it is used."""

from __future__ import annotations

from functools import partial
from importlib import import_module
from typing import Any

import click

from modalsat import __version__
from modalsat.cli.console import ExitStatus, reporting_errors

_COMMANDS = (
    "check",
    "verify",
    "explain",
    "consensus",
    "count",
    "compile",
    "query",
    "cases",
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
        # Click would turn Ctrl-C and a closed pipe into exit status 1, which means bad input here.
        return reporting_errors(partial(super().invoke, ctx))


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


def run_commands() -> Any:
    """Returns the exit status."""
    try:
        return commands.main(prog_name="modalsat", standalone_mode=False)
    except click.ClickException as error:
        error.show()
        return error.exit_code
    except click.Abort:
        return ExitStatus.INTERRUPTED
