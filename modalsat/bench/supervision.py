"""The harness's end of the pipe to `supervisor.py`."""

from __future__ import annotations

import json
import select
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

_OUTPUT_READ = 1 << 20  # from each end
_SECONDS_BETWEEN_LOOKS = 0.1


class Usage(NamedTuple):
    wall: float
    cpu: float
    megabytes: float
    exit: int  # minus the signal, if one ended it


class Supervisor:
    """Runs one command at a time. Its process starts when it is needed, and `close` kills what it is running."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> Supervisor:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        if self._process is not None:
            self._process.communicate()
            self._process = None

    def place(self, problem: bytes) -> str:
        """Writes the file for the next command, and gives its path."""
        if self._process is None or self._process.poll() is not None:
            self.close()
            self._process = subprocess.Popen(
                [sys.executable, "-I", "-S", Path(__file__).with_name("supervisor.py")],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                bufsize=0,
                start_new_session=True,
            )
            self._folder = Path(self._reply(lambda: True))
        (self._folder / "problem").write_bytes(problem)
        return str(self._folder / "problem")

    def run(
        self,
        command: list[str],
        stdin: str | None,
        timeout: float,
        memory: float,
        is_wanted: Callable[[], bool],
    ) -> Usage:
        """Raises OSError if the supervising process ends, or the result is no longer wanted."""
        assert self._process is not None and self._process.stdin is not None
        request = {"command": command, "stdin": stdin, "timeout": timeout, "memory": memory}
        self._process.stdin.write(json.dumps(request).encode() + b"\n")
        return Usage(**self._reply(is_wanted))

    def output(self) -> str:
        with (self._folder / "output").open("rb") as stream:
            start = stream.read(_OUTPUT_READ)
            stream.seek(max(len(start), stream.seek(0, 2) - _OUTPUT_READ))
            return (start + stream.read()).decode(errors="replace")

    def _reply(self, is_wanted: Callable[[], bool]) -> Any:
        assert self._process is not None and self._process.stdout is not None
        # `select.select` fails on the high descriptors of a busy worker.
        pipe = select.poll()
        pipe.register(self._process.stdout, select.POLLIN)
        while not pipe.poll(1000 * _SECONDS_BETWEEN_LOOKS):
            if not is_wanted():
                self.close()
                raise InterruptedError("the job was given up")
        if line := self._process.stdout.readline():
            return json.loads(line)
        self.close()
        raise OSError("the process that supervises it has ended")
