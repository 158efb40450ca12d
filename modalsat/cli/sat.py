"""`modalsat sat`: the built-in SAT solver alone."""

from __future__ import annotations

import click

from modalsat._native import DimacsFault, LimitReached, Limits, SatSolver, parse_dimacs
from modalsat.cli.console import ExitStatus, say, status_line, warn
from modalsat.cli.help import Command
from modalsat.cli.options import emit, limit_options, size_option, technique_option
from modalsat.parser.source import InputLimits, load
from modalsat.sat.dimacs import oddities, value_lines
from modalsat.solving.decide import reason_for


def _load_clauses(solver: SatSolver, path: str, input_limits: InputLimits, limits: Limits) -> int:
    """Returns the number of variables."""
    source = load(path, input_limits, limits)
    try:
        dimacs = parse_dimacs(source.data, limits)
    except DimacsFault as fault:
        raise source.error(*fault.args) from None
    for oddity in oddities(dimacs):
        warn(f"{source.name}: {oddity}")
    solver.load(dimacs)
    return max(dimacs.highest_variable, dimacs.declared_variables or 0)


@click.command("sat", cls=Command)
@click.argument("path", type=click.Path(readable=False), metavar="FILE.cnf", default="-")
@limit_options
@size_option
@technique_option("--disable", ("counting", "local-search"), "Turn off counting or local-search.")
@click.option("--stats", is_flag=True, help="Show the work done.")
def command(
    path: str,
    timeout: float | None,
    memory: float | None,
    max_size: float,
    disable: tuple[str, ...],
    stats: bool,
) -> ExitStatus:
    """Solve DIMACS CNF with the built-in SAT solver.

    It answers as in the SAT competition, with exit status 10 (satisfiable), 20 (unsatisfiable) or 0.

    \b
    Example:
      modalsat sat --timeout 60 problem.cnf.xz
    """
    limits = Limits(timeout, memory)
    solver = SatSolver(limits, counts="counting" not in disable, walks="local-search" not in disable)
    try:
        with status_line(f"solving {path}", path != "-"):
            variable_count = _load_clauses(solver, path, InputLimits(max_size), limits)
            satisfiable = solver.solve()
    except (LimitReached, MemoryError) as limit:
        say(f"c {reason_for(limit)}")
        satisfiable = None
    for key, count in solver.statistics().items() if stats else ():
        say(f"c {key}: {count}")
    if satisfiable is None:
        say("s UNKNOWN")
        return ExitStatus.OK
    say("s SATISFIABLE" if satisfiable else "s UNSATISFIABLE")
    if not satisfiable:
        return ExitStatus.UNSATISFIABLE
    emit(value_lines(solver.get_model(), variable_count), None)
    return ExitStatus.SATISFIABLE
