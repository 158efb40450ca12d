"""Counts the problems of a manifest that `--why` explains, and times it: derivations.py MANIFEST.csv"""

from __future__ import annotations

import csv
import sys
import warnings
from collections import defaultdict
from pathlib import Path
from statistics import median
from time import perf_counter

import modalsat


def main(manifest: Path) -> None:
    warnings.simplefilter("ignore", modalsat.InputWarning)
    outcomes: defaultdict[str, list[tuple[float, int, str]]] = defaultdict(list)
    with manifest.open(encoding="utf-8") as rows:
        for row in csv.DictReader(rows):
            started = perf_counter()
            why = modalsat.solve(modalsat.read(manifest.parent / row["file"]), row["logic"]).why()
            str(why)
            extent = "only the message" if not len(why) else "in part" if why.message else "whole"
            outcomes[f"{why.kind}, {extent}"].append(
                (perf_counter() - started, len(why), f"{row['file']} in {row['logic']}")
            )
    for outcome, runs in sorted(outcomes.items()):
        seconds, lengths, _ = zip(*runs, strict=True)
        print(
            f"{outcome}: {len(runs)}; median {median(lengths):.0f} lines and {median(seconds):.3f} s; "
            f"slowest {max(seconds):.2f} s, {max(runs)[2]}"
        )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
