"""`modalsat bench`: compare provers on sets of problems."""

from __future__ import annotations

import json
import os
import signal
import tempfile
from collections.abc import Sequence
from contextlib import AbstractContextManager
from pathlib import Path

import click
from rich import box
from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress, TimeElapsedColumn
from rich.table import Table
from rich.text import Text

from modalsat.bench.cases import find_cases
from modalsat.bench.identity import distinct_cases
from modalsat.bench.jobs import obstacle_to
from modalsat.bench.provers import Prover, our_configuration, read_provers
from modalsat.bench.report import can_plot, write_report
from modalsat.bench.schedule import Schedule
from modalsat.bench.store import Settings, Store
from modalsat.bench.summary import VIRTUAL_BEST, Summary
from modalsat.bench.workers import Workers, local_workers
from modalsat.cli import check
from modalsat.cli.console import ExitStatus, coloured, inform, report_error, say, status_line, warn
from modalsat.cli.help import Command
from modalsat.cli.options import COUNT, POSITIVE, json_option, logic_options
from modalsat.cli.reading import logics_of_options
from modalsat.errors import UsageError, printable

_MOST_LISTED = 20
# The options of `check` that change what is asked, by their parameters' names.
_QUESTION_OPTIONS = {
    "logics": "--logic",
    "subrelations": "--subrelation",
    "valid": "--valid",
    "global_texts": "--global",
    "notation": "--notation",
    "problem": "--problem",
}


def _require_same_question(prover: Prover) -> None:
    try:
        given = check.command.make_context("check", prover.command[2:], help_option_names=[]).params
    except click.UsageError as error:
        raise UsageError(f"the configuration {prover.name} cannot be run: {error.format_message()}") from None
    if given["inputs"] or given["expressions"]:
        raise UsageError(f"--config takes NAME=OPTIONS, such as 'paper=--engine mosaic', not {prover.name!r}")
    for parameter, flag in _QUESTION_OPTIONS.items():
        if given[parameter]:
            advice = f"; give {flag} to bench itself" * (parameter in ("logics", "subrelations"))
            raise UsageError(
                f"the configuration {prover.name} has {flag}, but every prover must get the same question{advice}"
            )


def _chosen_provers(
    configs: Sequence[str], files: Sequence[str], certify_within: float | None
) -> list[Prover]:
    provers = [our_configuration(text) for text in configs]
    for prover in provers:
        if certify_within is not None:
            # Stopping by itself a little early, it can still give an answer that it could not certify.
            prover.command.extend(
                ["--certify", f"--timeout={max(0.9 * certify_within - 0.5, certify_within / 2):g}"]
            )
        _require_same_question(prover)
    provers += [prover for file in files for prover in read_provers(file)]
    if not provers:
        raise UsageError("there is no prover to run")
    names = [VIRTUAL_BEST, *(prover.name for prover in provers)]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise UsageError(f"two provers are named {repeated[0]!r}")
    return provers


def _workers(
    provers: Sequence[Prover], scheduler: str | None, jobs: int | None
) -> AbstractContextManager[Workers]:
    # The other provers need be only on a cluster's workers.
    if obstacle := obstacle_to([prover for prover in provers if prover.is_ours or not scheduler]):
        raise UsageError(obstacle)
    if not scheduler:
        return local_workers(jobs or 1)
    from modalsat.bench.cluster import cluster_workers

    return cluster_workers(provers, scheduler, jobs, warn)


def _print_tables(summary: Summary) -> None:
    console = Console(highlight=False)
    if not console.is_terminal:
        console.width = 1000
    for title, header, rows in summary.tables():
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
        for position, name in enumerate(header):
            table.add_column(Text(printable(name)), justify="right" if position else "left", overflow="fold")
        for row in rows:
            table.add_row(*(Text(printable(cell)) for cell in row))
        console.print(Text(f"\n{title}", style="bold"), table)


def _report(store: Store, as_json: bool) -> ExitStatus:
    summary = Summary(store)
    write_report(summary, store.folder)
    alarms, errors = summary.alarms(), summary.errors()
    if as_json:
        say(
            json.dumps(
                {
                    "problems": len(summary.results),
                    "provers": summary.scores(),
                    "alarms": alarms,
                    "errors": errors,
                }
            )
        )
    else:
        for alarm in alarms[:_MOST_LISTED]:
            say(f"{coloured('WRONG:', 'red')} {printable(alarm)}")
        if len(alarms) > _MOST_LISTED:
            say(f"... and {len(alarms) - _MOST_LISTED} more in the report")
        _print_tables(summary)
    for warning in summary.warnings():
        warn(warning)
    for error in errors[:_MOST_LISTED]:
        report_error(error)
    inform(f"\nThe report is {printable(str(store.folder / 'report.html'))}")
    return ExitStatus.BAD_INPUT if alarms or errors else ExitStatus.OK


@click.command("bench", cls=Command)
@click.argument("paths", nargs=-1, type=click.Path(readable=False), metavar="PATH...")
@click.option("--out", type=click.Path(file_okay=False), default="results", show_default=True, metavar="DIR")
@click.option(
    "--timeout", type=POSITIVE, default=10, show_default=True, metavar="S", help="For each process."
)
@click.option(
    "--memory", type=POSITIVE, default=4096, show_default=True, metavar="MB", help="For each process."
)
@click.option(
    "--jobs", type=COUNT, metavar="N", help="How many run at a time. [default: 1, or the cluster's size]"
)
@click.option("--ladder", is_flag=True, help="Stop each family at its first unsolved size.")
@click.option(
    "--config",
    "configs",
    multiple=True,
    metavar="NAME=OPTIONS",
    help="A configuration of modalsat, as options of `check`. Repeat it to compare several.",
)
@click.option("--provers", "prover_files", multiple=True, metavar="FILE.toml", help="Other provers to run.")
@click.option("--others-only", is_flag=True, help="Run only the provers of --provers.")
@click.option("--scheduler", metavar="ADDRESS", help="Run the jobs on this Dask cluster.")
@click.option(
    "--certify", is_flag=True, help="Have modalsat check each of its answers, within the same time."
)
@logic_options
@json_option
def command(
    paths: tuple[str, ...],
    out: str,
    timeout: float,
    memory: float,
    jobs: int | None,
    ladder: bool,
    configs: tuple[str, ...],
    prover_files: tuple[str, ...],
    others_only: bool,
    scheduler: str | None,
    certify: bool,
    logics: tuple[str, ...],
    subrelations: list[tuple[str, str]],
    as_json: bool,
) -> ExitStatus:
    """Run provers on files, folders and archives, and compare them.

    With the same --out it goes on where it stopped. With no PATH it only makes the report again.

    \b
    Examples:
      modalsat bench problems --config auto= --config 'paper=--engine mosaic'
      modalsat bench lwb.tar.xz --ladder --provers peers.toml --out lwb-results
    """
    if os.name != "posix":
        raise UsageError("bench needs a POSIX system, such as Linux")
    store = Store(Path(out))
    if not can_plot():
        warn('the report will have no plots: they need the extra "plot"')
    if not paths:
        if not store.header:
            raise UsageError(f"give a PATH to run, or an --out that holds results, which {out} does not")
        return _report(store, as_json)

    settings, provers = (
        Settings(timeout, memory, ladder),
        _chosen_provers(() if others_only else configs or [""], prover_files, timeout if certify else None),
    )
    store.refuse_mixing(settings, provers)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    pool = _workers(provers, scheduler, jobs)
    with tempfile.TemporaryDirectory(prefix="modalsat-") as scratch, pool as workers:
        with status_line("reading the problems"):
            groups = find_cases(paths, logics_of_options(logics, subrelations), Path(scratch), store.folder)
        stored = list(store.records())
        cases = distinct_cases(groups, stored)
        schedule = Schedule(cases, provers, settings, stored)
        console = Console(stderr=True)
        columns = (*Progress.get_default_columns()[:2], MofNCompleteColumn(), TimeElapsedColumn())
        progress = Progress(
            *columns, console=console, transient=True, disable=not console.is_terminal, refresh_per_second=2
        )
        with store.appending(settings, provers, workers.description) as results, progress:
            task = progress.add_task("running", total=len(cases) * len(provers))
            schedule.run(workers, results, lambda: progress.advance(task))
    return _report(store, as_json)
