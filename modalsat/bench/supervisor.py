"""Runs one command at a time under limits, and measures it. It reads requests and writes replies as JSON lines.

It is a small process of its own, for three reasons. Its clock never waits for the harness. A child's peak
memory starts at its parent's size. And when the harness dies, however it dies, the pipe closes and the
supervisor kills what is running. It uses only the standard library.
"""

from __future__ import annotations

import json
import os
import resource
import select
import shutil
import signal
import sys
import tempfile
import time
from contextlib import suppress
from typing import Any, NoReturn

_SECONDS_BETWEEN_LOOKS = 0.01
_MEGABYTE = 1 << 20
# Other provers recurse on the depth of a formula.
_STACK_BYTES = 1 << 30


def _become(request: dict[str, Any]) -> NoReturn:
    try:
        os.setsid()
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
        os.dup2(os.open(request["stdin"] or os.devnull, os.O_RDONLY), 0)
        os.dup2(os.open("output", os.O_WRONLY | os.O_CREAT | os.O_TRUNC), 1)
        os.dup2(1, 2)
        # The processor limit is the last resort, should the supervisor itself be killed.
        cpu_seconds = int(request["timeout"] * (os.cpu_count() or 1)) + 10
        for kind, value in (
            (resource.RLIMIT_STACK, _STACK_BYTES),
            (resource.RLIMIT_CPU, cpu_seconds),
            (resource.RLIMIT_CORE, 0),
        ):
            with suppress(ValueError, OSError, OverflowError):
                resource.setrlimit(kind, (value, resource.getrlimit(kind)[1]))
        os.execvp(request["command"][0], request["command"])
    except OSError as error:
        os.write(2, f"cannot start {request['command'][0]}: {error.strerror}\n".encode())
    finally:
        os._exit(127)


def _resident_megabytes(root: int) -> float:
    """Of the process and its descendants. It is 0 where there is no /proc, and only the peak tells."""
    pages, family = 0, [str(root)]
    for pid in family:
        with suppress(OSError), open(f"/proc/{pid}/statm") as statm:
            pages += int(statm.read().split()[1])
            with open(f"/proc/{pid}/task/{pid}/children") as children:
                family += children.read().split()
    return pages * resource.getpagesize() / _MEGABYTE


def _run(request: dict[str, Any], wakeups: int) -> dict[str, Any]:
    started = time.monotonic()
    pid = os.fork() or _become(request)
    peak = 0.0
    try:
        while not (ended := os.wait4(pid, os.WNOHANG))[0]:
            left = started + request["timeout"] - time.monotonic()
            if left <= 0 or peak > request["memory"]:
                os.kill(pid, signal.SIGKILL)
                ended = os.wait4(pid, 0)
                break
            ready, _, _ = select.select([0, wakeups], [], [], min(left, _SECONDS_BETWEEN_LOOKS))
            if 0 in ready:
                os.kill(pid, signal.SIGKILL)
                sys.exit()
            if ready:
                os.read(wakeups, 1024)
            else:
                peak = max(peak, _resident_megabytes(pid))
        wall = time.monotonic() - started
    finally:
        with suppress(OSError):
            os.killpg(pid, signal.SIGKILL)
    _, status, usage = ended
    peak = max(peak, usage.ru_maxrss / (_MEGABYTE if sys.platform == "darwin" else 1024))
    return {
        "wall": wall,
        "cpu": usage.ru_utime + usage.ru_stime,
        "megabytes": peak,
        "exit": os.waitstatus_to_exitcode(status),
    }


def main() -> None:
    wakeups, waker = os.pipe()
    os.set_blocking(waker, False)
    signal.set_wakeup_fd(waker, warn_on_full_buffer=False)
    signal.signal(signal.SIGCHLD, lambda *_: None)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    folder = tempfile.mkdtemp(prefix="modalsat-")
    try:
        os.chdir(folder)
        print(json.dumps(folder), flush=True)
        for line in sys.stdin:
            print(json.dumps(_run(json.loads(line), wakeups)), flush=True)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    finally:
        shutil.rmtree(folder, ignore_errors=True)


if __name__ == "__main__":
    main()
