"""One prover on one problem, in its own process. It runs the same here and on a cluster's worker."""

from __future__ import annotations

import json
import platform
import re
import signal
import subprocess
import sys
import threading
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from modalsat.bench.inputs import written_for
from modalsat.bench.provers import Prover
from modalsat.errors import InputError

_OUT_OF_MEMORY = re.compile(r"bad_alloc|MemoryError|out of memory|memory limit", re.IGNORECASE)
_OUTPUT_READ = 1 << 20  # from each end


@dataclass(frozen=True)
class Job:
    prover: Prover
    text: bytes
    logic: str
    timeout: float
    memory: float


class Measurement(NamedTuple):
    outcome: str  # sat, unsat, timeout, memout, crash, unknown, rejected, error, unsupported or skipped
    wall: float = 0.0
    cpu: float = 0.0
    megabytes: float = 0.0
    note: str = ""
    host: str = ""


class _Supervisor:
    def __init__(self) -> None:
        script = Path(__file__).with_name("supervisor.py")
        self.process = subprocess.Popen(
            [sys.executable, "-I", "-S", script],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            bufsize=0,
            start_new_session=True,
        )
        self.folder = Path(self._reply())

    def _reply(self) -> Any:
        assert self.process.stdout is not None
        if line := self.process.stdout.readline():
            return json.loads(line)
        raise OSError("the process that supervises the prover has ended")

    def run(self, request: dict[str, Any]) -> Any:
        assert self.process.stdin is not None
        self.process.stdin.write(json.dumps(request).encode() + b"\n")
        return self._reply()

    def output(self) -> str:
        with (self.folder / "output").open("rb") as stream:
            start = stream.read(_OUTPUT_READ)
            stream.seek(max(len(start), stream.seek(0, 2) - _OUTPUT_READ))
            return (start + stream.read()).decode(errors="replace")


_supervisors: dict[int, _Supervisor] = {}  # by thread


def stop_supervisors() -> None:
    """Kills whatever they are running."""
    while _supervisors:
        process = _supervisors.popitem()[1].process
        assert process.stdin is not None
        process.stdin.close()
        process.wait()


def run_job(job: Job) -> Measurement:
    supervisor = _supervisors.get(threading.get_ident())
    if supervisor is None or supervisor.process.poll() is not None:
        supervisor = _supervisors[threading.get_ident()] = _Supervisor()
    prover, file = job.prover, supervisor.folder / "problem"
    command = prover.arguments(str(file), job.logic)
    if command is None:
        return Measurement("unsupported", note=f"it has no options for {job.logic}")
    try:
        with file.open("wb") as stream:
            pieces = prover.format and written_for(prover.format, job.text, job.logic)
            stream.write("".join(pieces).encode() if pieces else job.text)
    except InputError as error:
        return Measurement("unsupported", note=str(error))
    stdin = str(file) if prover.stdin else None
    used = supervisor.run({"command": command, "stdin": stdin, "timeout": job.timeout, "memory": job.memory})
    outcome, note = _interpret(job, used, supervisor.output())
    figures = (round(used["wall"], 4), round(used["cpu"], 4), round(used["megabytes"], 1))
    return Measurement(outcome, *figures, note, platform.node())


def _interpret(job: Job, used: dict[str, Any], output: str) -> tuple[str, str]:
    if used["megabytes"] > job.memory:
        return "memout", ""
    if used["wall"] >= job.timeout:
        return "timeout", ""
    patterns = {"sat": job.prover.sat, "unsat": job.prover.unsat}
    answers = [answer for answer, pattern in patterns.items() if re.search(pattern, output, re.MULTILINE)]
    # A SAT solver's exit status is its answer, so only a signal casts doubt on one.
    if len(answers) == 1 and used["exit"] >= 0:
        notes = {'"certified": true': "certified", '"certified": false': "too large to certify"}
        return answers[0], next((note for mark, note in notes.items() if mark in output), "")
    if "failed its own check" in output:
        return "rejected", output.strip()[-200:]
    if '"reason": "timeout"' in output:
        return "timeout", ""
    last_words = output.strip().rpartition("\n")[2][-200:]
    if len(answers) == 2:
        return "unknown", "the output matches the patterns of both answers"
    if _OUT_OF_MEMORY.search(output):
        return "memout", last_words
    if used["exit"] < 0:
        return "crash", f"{signal.strsignal(-used['exit'])}. {last_words}".strip()
    gave_up = used["exit"] == 0 or '"status": "unknown"' in output
    return (
        ("unknown", last_words) if gave_up else ("crash", f"exit status {used['exit']}. {last_words}".strip())
    )
