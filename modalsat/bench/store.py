"""A run's folder: run.json says how it was run, and results.jsonl gains a line as each result comes."""

from __future__ import annotations

import json
import os
import platform
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple, TextIO

from modalsat import __version__
from modalsat.bench.provers import Prover
from modalsat.errors import InputError, UsageError
from modalsat.files import write_text

FORMAT_VERSION = 1


class Settings(NamedTuple):
    timeout: float
    memory: float
    ladder: bool


class Record(NamedTuple):
    name: str
    logic: str
    family: str
    size: int | None
    expected: str | None
    digest: str
    prover: str
    outcome: str
    wall: float
    cpu: float
    megabytes: float
    note: str
    host: str


def _never_started(record: Record) -> bool:
    """Older runs stored it as a crash if a worker lacked the prover."""
    return record.outcome == "crash" and record.note.startswith("exit status 127. cannot start")


def _machine() -> str:
    processor = platform.processor() or platform.machine()
    with suppress(OSError):
        named = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
        processor = named[1] if named else processor
    gigabytes = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGESIZE") / 2**30
    system = f"{platform.system()} {platform.release()}, Python {platform.python_version()}"
    return f"{processor}, {os.cpu_count()} cores, {gigabytes:.0f} GB, {system}"


class Store:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._header_path, self._results_path = folder / "run.json", folder / "results.jsonl"
        self.header: dict[str, Any] = self._read_header() if self._header_path.exists() else {}

    @property
    def settings(self) -> Settings:
        return Settings(*(self.header[key] for key in Settings._fields))

    def _read_header(self) -> dict[str, Any]:
        try:
            header: dict[str, Any] = json.loads(self._header_path.read_bytes())
            if header["version"] != FORMAT_VERSION:
                raise InputError(
                    f"{self.folder} has format version {header['version']}, which needs a newer modalsat"
                )
            missing = {*Settings._fields, "provers", "sittings"} - header.keys()
        except InputError:
            raise
        except (ValueError, KeyError, TypeError):
            missing = {"version"}
        if missing:
            raise InputError(f"{self._header_path} is damaged, or is not from `modalsat bench`")
        return header

    def records(self) -> Iterator[Record]:
        if not self._results_path.exists():
            return
        with self._results_path.open("rb") as lines:
            # A last line without its end was cut off by a kill.
            for number, line in enumerate((line for line in lines if line.endswith(b"\n")), 1):
                try:
                    fields = json.loads(line)
                    record = Record(*(fields[key] for key in Record._fields))
                    yield record._replace(outcome="error") if _never_started(record) else record
                except (ValueError, KeyError, TypeError, AttributeError):
                    raise InputError(f"{self._results_path}:{number}: this result is damaged") from None

    def refuse_mixing(self, settings: Settings, provers: Sequence[Prover]) -> None:
        if not self.header:
            if any((self.folder / name).exists() for name in ("results.jsonl", "results.csv", "report.html")):
                raise UsageError(f"{self.folder} holds results without a run.json; choose another --out")
            return
        for key, old, new in zip(Settings._fields, self.settings, settings, strict=True):
            if old != new:
                raise UsageError(
                    f"{self.folder} holds results with --{key} {old}, not {new}; choose another --out"
                )
        for prover in provers:
            if self.header["provers"].get(prover.name, asdict(prover)) != asdict(prover):
                raise UsageError(
                    f"{self.folder} holds results of another {prover.name}; rename it, or choose another --out"
                )

    @contextmanager
    def appending(self, settings: Settings, provers: Sequence[Prover], where: str) -> Iterator[TextIO]:
        import fcntl

        self.folder.mkdir(parents=True, exist_ok=True)
        with self._results_path.open("a", encoding="utf-8", buffering=1) as results:
            try:
                fcntl.flock(results, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise UsageError(f"another `modalsat bench` is writing to {self.folder}") from None
            with self._results_path.open("rb") as lines:
                results.truncate(sum(len(line) for line in lines if line.endswith(b"\n")))
            header = self.header or {
                "version": FORMAT_VERSION,
                **settings._asdict(),
                "provers": {},
                "sittings": [],
            }
            header["provers"] |= {prover.name: asdict(prover) for prover in provers}
            sitting = f"{date.today()}: modalsat {__version__}, {where}; {_machine()}"
            header["sittings"] += [sitting] * (sitting not in header["sittings"])
            write_text(self._header_path, [json.dumps(header, indent=1), "\n"])
            self.header = header
            yield results
