"""Stand-in provers, and what the tests of `bench` look at."""

import json
from pathlib import Path

LWB = "benchmark formulas kt_x_p.txt\nbegin\n1: (box p0) -> p0\n2: p0 v (~p0)\n3: p0 -> p0\nend\n"


def write_prover(folder, name, script):
    """A prover that is a shell script, with the problem as $0."""
    entry = (
        f'[{json.dumps(name)}]\ncommand = ["sh", "-c", {json.dumps(script)}, "{{file}}"]\nformat = "plain"\n'
    )
    with (folder / "provers.toml").open("a") as file:
        file.write(entry + 'sat = "^yes"\nunsat = "^no"\nlogics = { K = [], KT = [] }\n')


def results(folder):
    return [json.loads(line) for line in (folder / "results/results.jsonl").read_text().splitlines()]


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False
