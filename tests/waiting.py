"""For tests that must pass however slow or busy the machine is."""

import time

PATIENCE = 120  # seconds, which only a failing test waits

# Where a timeout must fall after some step, a test tries each of these until one does.
GROWING_TIMEOUTS = (0.5, 2, 8, 32)


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def first_to_get_there(run, got_there):
    """The first outcome of `run(timeout)` that had the time to get there, or else the last."""
    for timeout in GROWING_TIMEOUTS:
        if got_there(outcome := run(timeout)):
            break
    return outcome
