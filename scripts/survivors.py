"""Lists the mutants that survived a run of mutmut, apart from those in the file of harmless ones that is given."""

import subprocess
import sys
from pathlib import Path

from mutmut.mutation.diff_apply import get_diff_for_mutant


def description(name: str) -> str:
    """The function and the changed line, which outlast the mutant's number."""
    module, _, function = name.partition("__mutmut_")[0].rpartition(".")
    lines = get_diff_for_mutant(name).splitlines()[2:]
    added, removed = ([line[1:].strip() for line in lines if line[0] == sign] for sign in "+-")
    change = " ".join(added) or f"without {' '.join(removed)}"
    return f"{module.removeprefix('modalsat.')} {function[2:].rpartition('ǁ')[2]}: {change}"


results = subprocess.check_output([sys.executable, "-S", "-m", "mutmut", "results"], text=True)
outcomes = (line.strip().partition(": ") for line in results.splitlines())
survivors = {description(name) for name, _, outcome in outcomes if outcome in ("survived", "no tests")}
unknown = sorted(survivors - set(Path(sys.argv[1]).read_text().splitlines()))
print(*unknown, f"{len(unknown)} survivors are not known to be harmless", sep="\n")
sys.exit(bool(unknown))
