"""The measurements of docs/performance.md, docs/papers.md and docs/explain.md that `modalsat bench` does not make.

Usage: python benchmarks/measure.py SUITES NAME...
SUITES is a folder in which the published suites are unpacked. Each NAME is a function below.
Times are taken inside this process, so they leave out Python's start.
MEASURE_SECONDS changes the limit of 10 s on each problem in `proofs`, `untuned_proofs`, `surroundings`,
`terminologies` and `large_explanations`.
"""

from __future__ import annotations

import os
import random
import resource
import signal
import statistics
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import groupby, islice
from pathlib import Path
from time import perf_counter, process_time
from typing import Any, TypeVar

import certificates
import cnf
import explanations
import model_scaling
import rule_sets
import variations
from suites import entries

import modalsat
from modalsat import Problem, Result, Status
from modalsat._native import Limits, SatSolver
from modalsat.bench.families import generate
from modalsat.explain.conflicts import all_conflicts
from modalsat.explain.questions import explanation_question, separate_premises
from modalsat.explain.repairs import all_repairs
from modalsat.modal.logics import logics_from
from modalsat.options import OFF_BY_DEFAULT, STRATEGIES, TECHNIQUES, Options, options_with
from modalsat.sat.pysat_oracle import usable_solvers
from modalsat.solving.decide import decide

Value = TypeVar("Value")


def timed(work: Callable[..., Value], *arguments: Any) -> tuple[Value, float]:
    started = perf_counter()
    return work(*arguments), perf_counter() - started


def problems(suites: Path, name: str, step: int = 1, expected: str | None = None) -> Iterator[Problem]:
    for path, group in groupby(entries(suites / name, step, expected), lambda entry: entry.path):
        in_file = modalsat.read(path)
        for entry in group:
            problem = in_file[entry.position]
            yield replace(problem, logic=logics_from(entry.logic)) if entry.logic else problem


def answered(results: list[Result]) -> list[Result]:
    return [result for result in results if result.status is not Status.UNKNOWN]


def tally(solved: list[Result], chosen: list[Problem]) -> str:
    return f"{len(solved)} of {len(chosen)}, in {sum(result.seconds for result in solved):.2f} s"


def orders(suites: Path) -> None:
    for prefix, logics in (("s4", ("S4", "S4.2", "S4.3", "Grz")), ("k", ("K4", "GL"))):
        chosen = [modalsat.read(path)[-1] for path in sorted((suites / "lwb").glob(f"{prefix}_*"))]
        for logic in logics:
            solved, seconds = 0, []
            for problem in chosen:
                started = process_time()
                solved += modalsat.solve(problem, logic, timeout=10).status is not Status.UNKNOWN
                seconds.append(process_time() - started)
            print(f"| {logic} | {solved} | {sum(seconds):.2f} | {max(seconds):.2f} |")


def reading(suites: Path) -> None:
    for name in ("lwb", "lwb-large", "mqbf", "3cnf", "cube"):
        paths = [path for path in (suites / name).iterdir() if path.suffix != ".csv"]
        seconds = sum(timed(modalsat.read, path)[1] for path in paths)
        print(f"{name}: {sum(path.stat().st_size for path in paths) / 1e6 / seconds:.0f} MB/s")


def scaling(suites: Path) -> None:
    """The largest file against ten copies of it, each with its own atoms."""
    body = (
        max((suites / "lwb-large").iterdir(), key=lambda path: path.stat().st_size)
        .read_bytes()[6:]
        .rstrip()[:-3]
    )
    for copies in (1, 10):
        with tempfile.NamedTemporaryFile() as file:
            file.writelines(body.replace(b"p", b"p%d_" % copy) + b";" for copy in range(copies))
            file.flush()
            seconds = timed(modalsat.read, file.name)[1]
            print(f"{file.tell() / 1e6:.0f} MB: {seconds:.2f} s, peak {peak_megabytes():.0f} MB")


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def small_formulas(_: Path) -> None:
    for count in (10_000, 1_000_000):
        started = perf_counter()
        for number in range(count):
            modalsat.solve(f"[](p{number} -> q) & <>p{number} & ~q")
        print(
            f"{count} formulas: {count / (perf_counter() - started):.0f} a second, peak {peak_megabytes():.0f} MB"
        )


def sat_solver(suites: Path) -> None:
    """The solver was tuned on seed 0. A run is stopped after about 20 s, and counts as 20 s."""
    from pysat.solvers import Solver

    limit = 20.0

    def ours(clauses: cnf.Clauses, walks: bool) -> tuple[bool | None, float]:
        solver = SatSolver(Limits(limit), walks=walks, vivifies=True, eliminates=True)
        for clause in clauses:
            solver.add_clause(clause)
        try:
            return timed(solver.solve)
        except modalsat.LimitReached:
            return None, limit

    def glucose(clauses: cnf.Clauses) -> tuple[bool | None, float]:
        with Solver(name="glucose4", bootstrap_with=clauses) as solver:
            alarm = threading.Timer(limit, solver.interrupt)
            alarm.start()
            answer, seconds = timed(solver.solve_limited, [], True)
            alarm.cancel()
        return answer, min(seconds, limit)

    def times(clauses: cnf.Clauses) -> list[float]:
        runs = [ours(clauses, True), ours(clauses, False), glucose(clauses)]
        if {True, False} <= {answer for answer, _ in runs}:
            raise AssertionError("the solvers disagree")
        return [seconds for _, seconds in runs]

    for seed in (0, 1):
        kinds = {
            "random": cnf.random_set(seed),
            "crafted": cnf.crafted_set(seed),
            "modal": cnf.modal_set(suites / "lwb", seed),
        }
        for kind, formulas in kinds.items():
            rows = [(name, times(clauses)) for name, clauses in formulas]
            walking, plain, theirs = (sum(seconds[at] for _, seconds in rows) for at in range(3))
            ratios = sorted((seconds[0] / seconds[2], name) for name, seconds in rows)
            print(
                f"seed {seed}, {len(rows)} {kind}: Glucose 4 takes {theirs:.1f} s; x{walking / theirs:.2f}, "
                f"without local search x{plain / theirs:.2f}; worst x{ratios[-1][0]:.2f} on {ratios[-1][1]}; "
                f"{sum(ratio > 1.25 for ratio, _ in ratios)} above x1.25",
                flush=True,
            )


def sample(suites: Path, steps: dict[str, int]) -> list[Problem]:
    return [problem for name, step in steps.items() for problem in problems(suites, name, step)]


def outcome(chosen: list[Problem], options: Options) -> str:
    results = [decide(problem, options) for problem in chosen]
    unsolved = len(results) - len(answered(results))
    return f"{unsolved} of {len(results)} unsolved; {sum(result.seconds for result in results):.1f} s in all"


def backends(suites: Path) -> None:
    chosen = sample(suites, {"lwb": 11, "mqbf": 8, "3cnf": 10})
    for backend in ("builtin", *(f"pysat:{name}" for name in usable_solvers())):
        print(
            f"{backend}: {outcome(chosen, options_with(engine='recar', backend=backend, timeout=0.5))}",
            flush=True,
        )


def processor_seconds(problem: Problem, options: Options, most: float) -> float:
    limits, started = Limits(), process_time()
    signal.signal(signal.SIGPROF, lambda *_: limits.cancel())
    signal.setitimer(signal.ITIMER_PROF, most)
    decide(problem, options, limits)
    signal.setitimer(signal.ITIMER_PROF, 0)
    return min(most, process_time() - started)


def techniques(suites: Path) -> None:
    """Each group is there because some technique matters in it."""
    large = [
        *(suites / "lwb-large").glob("k_poly_p.00080*"),
        *(suites / "lwb-large").glob("kt_path_p.00050*"),
    ]
    groups = {
        "LWB": sample(suites, {"lwb": 21}),
        "Large LWB": [
            replace(modalsat.read(path)[0], logic=logics_from(path.name.split("_")[0].upper()))
            for path in large
        ],
        "Cube": sample(suites, {"cube": 7}),
        "MQBF": sample(suites, {"mqbf": 5}),
        "Surrounded": [
            variations.s5_agent(variations.global_premise(each)) for each in sample(suites, {"mqbf": 13})
        ],
        "Random QBF": [generate("qbf", 12, seed) for seed in range(3)],
        "Real QBF": [
            modalsat.read(entry.path)[0]
            for entry in entries(suites / "qbf")
            if entry.path.stat().st_size < 250_000
        ],
    }
    print(f"| Options | {' | '.join(f'{name} ({len(group)})' for name, group in groups.items())} |")
    for technique in (None, *TECHNIQUES):
        options = options_with(disabled=OFF_BY_DEFAULT ^ {technique} if technique else OFF_BY_DEFAULT)
        flag = (
            f"`--{'en' if technique in OFF_BY_DEFAULT else 'dis'}able {technique}`"
            if technique
            else "The defaults"
        )
        totals = (sum(processor_seconds(each, options, 1) for each in group) for group in groups.values())
        print(f"| {flag} | {' | '.join(f'{total:.2f}' for total in totals)} |", flush=True)


def threads(suites: Path) -> None:
    for name in ("lwb", "lwb-large", "mqbf", "3cnf", "s5", "cube"):
        chosen = list(problems(suites, name))
        for count in (1, 2):
            print(f"{name} on {count}: {outcome(chosen, options_with(timeout=10, threads=count))}")


def epistemic(suites: Path) -> None:
    choices = options_with(), options_with(disabled=OFF_BY_DEFAULT | {"set-of-support"})
    for entry, problem in zip(entries(suites / "epistemic"), problems(suites, "epistemic"), strict=True):
        default, without = (processor_seconds(problem, options, 10) for options in choices)
        print(f"{entry}: {default:.2f} s, and {without:.2f} s without set-of-support", flush=True)


def real_qbf(suites: Path) -> None:
    certificates.report("qbf", problems(suites, "qbf"), time_limit())


def muddy_children(_: Path) -> None:
    for family in ("muddy-children", "muddy-announced"):
        for size in (10, 14, 20, 40):
            result = decide(generate(family, size, 0), options_with(timeout=10))
            print(f"{family} {size}: {result} in {result.seconds:.3f} s")


def intuitionistic(suites: Path) -> None:
    chosen, reading_seconds = timed(lambda: list(problems(suites, "ipc")))
    print(f"reading takes {reading_seconds:.1f} s; {outcome(chosen, options_with(timeout=10))}")


def time_limit() -> float:
    return float(os.environ.get("MEASURE_SECONDS", "10"))


def surroundings(suites: Path) -> None:
    variations.report(sample(suites, {"lwb": 21, "mqbf": 4, "cube": 10}), time_limit())


def models(_: Path) -> None:
    model_scaling.report()


def terminologies(_: Path) -> None:
    rule_sets.report(time_limit())


def s5_bounds(_: Path) -> None:
    """The normal form flattens the `s5` suite, and leaves nothing to cache. These formulas stay nested."""

    def nested(seed: int) -> Problem:
        rng = random.Random(seed)

        def literal() -> str:
            return f"{rng.choice(['', '~'])}p{rng.randrange(10)}"

        def side() -> str:
            return f"({literal()} & {rng.choice(['[]', '<>'])}({literal()} {rng.choice('&|')} {literal()}))"

        text = " & ".join(f"{rng.choice(['[]', '<>'])}({side()} | {side()} | {side()})" for _ in range(30))
        return replace(modalsat.parse_problems(text)[0], logic=logics_from("S5"))

    chosen = [nested(seed) for seed in range(20)]
    runs = {
        (bound, caching): [
            decide(problem, options_with(engine="s5", timeout=4, bound=bound, caching=caching))
            for problem in chosen
        ]
        for bound in ("nm", "dd", "lazy")
        for caching in (False, True)
    }
    common = [
        at for at in range(len(chosen)) if all(run[at].status is not Status.UNKNOWN for run in runs.values())
    ]
    print(f"{len(chosen)} problems; medians over the {len(common)} that all solve")
    for (bound, caching), run in runs.items():
        clauses = statistics.median(run[at].statistics["clauses"] for at in common)
        seconds = statistics.median(run[at].seconds for at in common)
        print(
            f"{bound}, caching {caching}: {len(answered(run))} solved, {clauses:.0f} clauses, {seconds:.3f} s"
        )


def engines(suites: Path) -> None:
    for expected in ("SAT", "UNSAT"):
        chosen = [problem for problem in problems(suites, "lwb", 9, expected) if str(problem.logic) == "K"]
        for engine in ("cegar", "mosaic", "recar"):
            solved = answered([decide(problem, options_with(engine=engine, timeout=1)) for problem in chosen])
            print(f"{expected} {engine}: {tally(solved, chosen)}")


def strategies(_: Path) -> None:
    """Colouring random graphs in S5, where the search for the size is nearly all the work."""

    def colouring(seed: int) -> Problem:
        rng = random.Random(seed)
        apart = [f"(~c{a} | ~c{b})" for a in range(40) for b in range(a) if rng.random() < 0.4]
        text = " & ".join(f"<>c{vertex}" for vertex in range(40)) + f" & []({' & '.join(apart)})"
        return replace(modalsat.parse_problems(text)[0], logic=logics_from("S5"))

    chosen = [colouring(seed) for seed in range(30)]
    for strategy in STRATEGIES:
        results = [
            decide(problem, options_with(timeout=2, minimal=True, strategy=strategy)) for problem in chosen
        ]
        print(f"{strategy}: {tally([result for result in results if result.minimal], chosen)}")


def proofs(suites: Path) -> None:
    for name in ("lwb", "mqbf", "3cnf", "s5", "cube", "qmltp", "ipc", "qs5", "stress", "lwb-large"):
        certificates.report(name, problems(suites, name), time_limit())
    print(f"peak {peak_megabytes():.0f} MB")


def untuned_proofs(suites: Path) -> None:
    """Of the suites `other-NAME`, which hold the public sets' remaining files, each with a manifest."""
    for folder in sorted(suites.glob("other-*")):
        certificates.report(folder.name, problems(suites, folder.name), time_limit())


def conflicts(suites: Path) -> None:
    def by_deletion(problem: Problem) -> None:
        kept = [premise.formula for premise in separate_premises(problem)]
        for formula in list(kept):
            rest = [other for other in kept if other != formula]
            kept = kept if modalsat.solve(rest) else rest

    def explained(problem: Problem) -> None:
        next(explanation_question(problem, (), ()).answers(all_conflicts, Limits()))

    chosen = problems(suites, "3cnf", 4, "UNSAT")
    ratios = [timed(explained, problem)[1] / timed(by_deletion, problem)[1] for problem in chosen]
    print(
        f"one conflict takes {statistics.geometric_mean(ratios):.2f} times as long as deletion, on {len(ratios)} files"
    )


def large_explanations(_: Path) -> None:
    explanations.report(time_limit())
    some = ("chain", "global chain of diamonds", "global terminology, wrong in itself")
    explanations.report(time_limit(), explanations.SIZES[-1:], some, whole_command=True)


def repairs(_: Path) -> None:
    from pysat.examples.lbx import LBX
    from pysat.formula import WCNF

    def ours(clauses: list[list[int]]) -> None:
        text = "\n".join(" | ".join(f"{'~' * (v < 0)}x{abs(v)}" for v in clause) for clause in clauses)
        list(
            islice(
                explanation_question(modalsat.parse_problems(text)[0], (), ()).answers(all_repairs, Limits()),
                200,
            )
        )

    def theirs(clauses: list[list[int]]) -> None:
        formula = WCNF()
        formula.extend(clauses, weights=[1] * len(clauses))
        with LBX(formula) as lbx:
            for repair in islice(lbx.enumerate(), 200):
                lbx.block(repair)

    for variables in (20, 50, 100):
        rng = random.Random(variables)
        clauses = [
            [v * rng.choice([1, -1]) for v in rng.sample(range(1, variables + 1), 3)]
            for _ in range(6 * variables)
        ]
        print(
            f"{len(clauses)} clauses: {timed(ours, clauses)[1] / timed(theirs, clauses)[1]:.1f} times LBX's time"
        )


if __name__ == "__main__":
    for measurement in sys.argv[2:]:
        print(f"# {measurement}", flush=True)
        globals()[measurement](Path(sys.argv[1]))
