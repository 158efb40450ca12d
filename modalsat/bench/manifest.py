"""manifest.csv: the columns file, family, logic and expected."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from modalsat._native import Limits
from modalsat.errors import InputError, UsageError
from modalsat.files import write_text
from modalsat.modal.logics import Logics, logics_from
from modalsat.parser.source import DEFAULT_LIMITS, load

MANIFEST = "manifest.csv"
_COLUMNS = ("file", "family", "logic", "expected")


class Row(NamedTuple):
    file: str
    family: str
    logics: Logics
    expected: str | None  # "sat" or "unsat", of the formula that is solved


def read_manifest(path: Path) -> list[Row]:
    text = load(str(path), DEFAULT_LIMITS, Limits()).data.decode().lstrip()
    # Spreadsheets in many countries save with semicolons.
    delimiter = max(",;\t", key=text.partition("\n")[0].count)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter)
    rows = []
    try:
        header = [cell.strip().lower() for cell in next(reader)]
        if "file" not in header:
            raise UsageError(f"the first line must name the columns: {','.join(_COLUMNS)}")
        for cells in reader:
            record = dict(zip(header, map(str.strip, cells), strict=False))
            file, family, logic, expected = (record.get(column, "") for column in _COLUMNS)
            if expected.lower() not in ("", "sat", "unsat"):
                raise UsageError(f"expected SAT, UNSAT or nothing but found {expected!r}")
            if file:
                rows.append(Row(file, family, logics_from(logic or None), expected.lower() or None))
    except (UsageError, csv.Error) as error:
        raise InputError(f"{path}:{reader.line_num}: {error}") from None
    return rows


def add_to_manifest(path: Path, rows: Iterable[Row]) -> None:
    """Rows for the same files are replaced, and the others are kept."""
    added = list(rows)
    files = {row.file for row in added}
    kept = [row for row in read_manifest(path) if row.file not in files] if path.exists() else []
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(_COLUMNS)
    for file, family, logics, expected in kept + added:
        writer.writerow([file, family, "" if logics == Logics() else logics, (expected or "").upper()])
    write_text(path, [text.getvalue()])
