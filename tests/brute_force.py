"""Random clauses, and their assignments found by trying every one."""

import random
from functools import cache
from itertools import product

from modalsat.counting.clauses import Clauses


def parity(variables, odd):
    return [
        [variable * sign for variable, sign in zip(variables, signs, strict=True)]
        for signs in product((1, -1), repeat=len(variables))
        if signs.count(-1) % 2 != odd
    ]


def random_clauses(seed, most_variables=12):
    """Loose clauses among gates, parities and equivalences, so that each step of preprocessing finds work."""
    rng = random.Random(seed)
    size = rng.randint(1, most_variables)

    def literals(count):
        return [rng.choice([1, -1]) * each for each in rng.sample(range(1, size + 1), min(count, size))]

    clauses = []
    for _ in range(rng.randint(0, size + 2)):
        kind = rng.choice(["clause"] * 5 + ["and", "and", "parity"])
        output, *inputs = chosen = literals(rng.choice([1, *[2, 3, 3, 4] * 5, 5]))
        if kind == "and":
            clauses += [[output, *(-each for each in inputs)], *([-output, each] for each in inputs)]
        else:
            clauses += [chosen] if kind == "clause" else parity(list(map(abs, chosen)), rng.random() < 0.5)
    share = rng.choice([1, 1, 0.7, 0.4])
    return clauses, [variable for variable in range(1, size + 2) if rng.random() < share]


@cache
def _columns(size):
    """For each variable, a bit for each assignment."""
    rows = range(1 << size)
    return [int("".join("01"[row >> at & 1] for row in reversed(rows)), 2) for at in range(size)]


def assignments(clauses, shown):
    """Each is a tuple of literals of the shown variables."""
    size = max([*shown, *(abs(literal) for clause in clauses for literal in clause)], default=0)
    columns, models = _columns(size), (1 << (1 << size)) - 1
    for clause in clauses:
        satisfying = 0
        for literal in clause:
            satisfying |= columns[literal - 1] if literal > 0 else ~columns[-literal - 1]
        models &= satisfying
    mask = sum(1 << (variable - 1) for variable in shown)
    rows = {row & mask for row, bit in enumerate(reversed(f"{models:b}")) if bit == "1"}
    return {tuple(each if row >> (each - 1) & 1 else -each for each in shown) for row in rows}


def dimacs_text(clauses, shown):
    size = max(Clauses.of(clauses, shown).variable_count, *shown, 0)
    lines = [f"p cnf {size} {len(clauses)}", f"c p show {' '.join(map(str, [*shown, 0]))}"]
    return "\n".join(lines + [" ".join(map(str, [*clause, 0])) for clause in clauses]) + "\n"


def three_sat(variables, clauses, seed):
    rng = random.Random(seed)
    return [
        [rng.choice([1, -1]) * each for each in rng.sample(range(1, variables + 1), 3)]
        for _ in range(clauses)
    ]


def independent_sets(rows, columns):
    """The clauses that choose no two neighbours in a grid, and their count by a sweep over the rows."""
    cell = lambda row, column: row * columns + column + 1  # noqa: E731
    clauses = [[-cell(r, c), -cell(r, c + 1)] for r in range(rows) for c in range(columns - 1)]
    clauses += [[-cell(r, c), -cell(r + 1, c)] for r in range(rows - 1) for c in range(columns)]
    ways = {bits: 1 for bits in range(1 << columns) if not bits & bits >> 1}
    for _ in range(rows - 1):
        ways = {bits: sum(count for above, count in ways.items() if not above & bits) for bits in ways}
    return clauses, sum(ways.values())
