"""`modalsat check`: decide problems."""

from __future__ import annotations

import os
from dataclasses import dataclass, field
from pathlib import Path
from time import perf_counter
from typing import Any

import click

from modalsat._native import LimitReached, Limits
from modalsat.cli.answers import AnswerPrinter, szs_line
from modalsat.cli.console import ExitStatus, inform, report_error, say, status_line, warn, worst
from modalsat.cli.options import engine_options, json_option, limit_options, reading_options
from modalsat.cli.reading import Input, Reading
from modalsat.errors import InputError, ParseError, UsageError
from modalsat.files import refuse_overwriting, write_text
from modalsat.modal.model import Model
from modalsat.modal.problem import Problem
from modalsat.recar.decide import decide, reason_for, unknown_result
from modalsat.recar.options import BOUNDS, DEFAULT_STRATEGY, STRATEGIES, TECHNIQUES, Options
from modalsat.recar.result import Result, Status


@dataclass
class _Run:
    reading: Reading
    options: Options
    printer: AnswerPrinter
    picture: str | None
    statuses: list[ExitStatus] = field(default_factory=list)
    answers: set[Status] = field(default_factory=set)

    def check_input(self, given: Input) -> None:
        started = perf_counter()
        several = len(self.reading.all) > 1
        try:
            with status_line(f"reading {given.name}", given.text != "-"):
                problems = self.reading.problems_of(given, Limits(self.options.timeout, self.options.memory))
        except InputError as error:
            report_error(error)
            if self.printer.style == "szs":
                say(szs_line("SyntaxError" if isinstance(error, ParseError) else "InputError", given.name))
            self.statuses.append(ExitStatus.BAD_INPUT)
            return
        except (LimitReached, MemoryError) as limit:
            unread = self.reading.placeholder(given)
            self._report(unread, unknown_result(unread, reason_for(limit)), several)
            return
        read_seconds = (perf_counter() - started) / len(problems)
        several |= len(problems) > 1
        for option, output in (("--draw", self.picture), ("--proof", self.options.proof)):
            if output is not None and several:
                raise UsageError(f"{option} takes one problem; --problem N chooses one from a file")
            refuse_overwriting(output, self.reading.files())
        for problem in problems:
            self._check_problem(problem, read_seconds, several)

    def _check_problem(self, problem: Problem, read_seconds: float, several: bool) -> None:
        try:
            with status_line(f"solving {problem.name} in {problem.logic}", self.options.trace is None):
                result = decide(problem, self.options)
        except UsageError as error:
            report_error(f"{problem.name}: {error}" if several else error)
            self.statuses.append(ExitStatus.BAD_USAGE)
            return
        result.statistics = {"read_seconds": read_seconds, **result.statistics}
        self._report(problem, result, several)
        if self.options.proof is not None and result.status is not Status.UNSAT:
            stale = "; the file there is older" * os.path.isfile(self.options.proof)
            warn(f"there is no proof, so {self.options.proof} is not written{stale}")
        if self.picture and result._model is not None:
            _draw(result._model, problem, self.picture)
        elif self.picture:
            warn(f"there is no model, so {self.picture} is not written")

    def _report(self, problem: Problem, result: Result, several: bool) -> None:
        self.printer.print(problem, result, several)
        self.answers.add(result.status)
        self.statuses += [ExitStatus.LIMIT] * (result.reason is not None)

    def exit_status(self) -> ExitStatus:
        status = worst(*self.statuses)
        if self.printer.style != "competition" or status in (ExitStatus.BAD_INPUT, ExitStatus.BAD_USAGE):
            return status
        if self.answers == {Status.SAT}:
            return ExitStatus.SATISFIABLE
        return ExitStatus.UNSATISFIABLE if self.answers == {Status.UNSAT} else ExitStatus.OK


def _draw(model: Model, problem: Problem, path: str) -> None:
    from modalsat.modal.drawing import dot_of, svg_of, unreadable_size

    if size := unreadable_size(model, problem.logic):
        warn(f"the model has {size}, too large to read as a picture; --minimal may find a smaller one")
    write_text(path, [(svg_of if Path(path).suffix.lower() == ".svg" else dot_of)(model, problem.logic)])


@click.command("check")
@reading_options
@click.option("--model", is_flag=True, help="Show a model or countermodel.")
@click.option("--minimal", is_flag=True, help="Show a model with the fewest worlds.")
@click.option("--draw", type=click.Path(), metavar="FILE", help="Draw the model, as .svg or .dot.")
@click.option(
    "--proof", type=click.Path(), metavar="FILE", help="Write a proof of an unsatisfiable or valid answer."
)
@click.option("--certify", is_flag=True, help="Check the model or a proof before giving the answer.")
@limit_options
@engine_options
@click.option(
    "--strategy",
    type=click.Choice(STRATEGIES, case_sensitive=False),
    default=DEFAULT_STRATEGY,
    show_default=True,
    help="How --minimal searches.",
)
@click.option(
    "--bound",
    type=click.Choice(BOUNDS, case_sensitive=False),
    default="lazy",
    show_default=True,
    help="The worlds of the s5 engine: as needed, diamond degree + 1, or modalities + 1.",
)
@click.option("--no-caching", is_flag=True, help="Turn off the s5 engine's structural caching.")
@click.option(
    "--disable",
    multiple=True,
    type=click.Choice(TECHNIQUES, case_sensitive=False),
    metavar="TECHNIQUE",
    help=f"Turn off one of {', '.join(TECHNIQUES)}.",
)
@json_option
@click.option("--competition", is_flag=True, help="Answer and exit as in the SAT competition.")
@click.option("--szs", is_flag=True, help="Answer with TPTP's SZS status line.")
@click.option("--stats", is_flag=True, help="Show the time of each phase, and the work done.")
@click.option("-v", "--verbose", is_flag=True, help="Show each step of mosaic, cegar, s5 and --minimal.")
def command(
    *,
    model: bool,
    minimal: bool,
    draw: str | None,
    proof: str | None,
    certify: bool,
    timeout: float | None,
    memory: float | None,
    engine: str,
    backend: str,
    strategy: str,
    bound: str,
    no_caching: bool,
    disable: tuple[str, ...],
    as_json: bool,
    competition: bool,
    szs: bool,
    stats: bool,
    verbose: bool,
    **reading: Any,
) -> ExitStatus:
    """Decide whether formulas are satisfiable, or valid.

    Each INPUT is a file, or - for standard input.

    \b
    Examples:
      modalsat check -e '<>p & []~p'
      modalsat check --valid --logic KT -e '[]p -> p'
      modalsat check --model -e '[]p, <>q |= [](p & q)'
      modalsat check --logic a=S5 --logic b=KD45 -e '[a][b]p & ~p'
      modalsat check --timeout 10 --json *.txt
    """
    styles = [
        style for style, chosen in (("json", as_json), ("competition", competition), ("szs", szs)) if chosen
    ]
    if len(styles) > 1:
        raise UsageError(f"--{styles[0]} and --{styles[1]} cannot go together")
    if draw is not None and Path(draw).suffix.lower() not in (".svg", ".dot", ".gv"):
        raise UsageError(f"--draw writes .svg or .dot, so it cannot write {draw}")
    if bound != "lazy" or no_caching:
        if engine not in ("auto", "s5"):
            raise UsageError(f"--bound and --no-caching belong to the s5 engine, not {engine}")
        engine = "s5"
    options = Options(
        engine,
        backend,
        timeout,
        memory,
        model or bool(draw),
        minimal,
        strategy,
        bound,
        not no_caching,
        inform if verbose else None,
        frozenset(disable),
        proof,
        certify,
    )
    run = _Run(
        Reading(**reading), options, AnswerPrinter(next(iter(styles), "text"), model or minimal, stats), draw
    )
    for given in run.reading.all:
        run.check_input(given)
    return run.exit_status()
