"""`bench --scheduler`, on a real Dask cluster that listens on loopback."""

import signal

import pytest
from bench_runs import is_running, results, write_prover
from dask_cluster import DaskCluster
from waiting import wait_until

pytest.importorskip("distributed", reason='it needs the extra "cluster"')


class Cluster(DaskCluster):
    def bench(self, *arguments):
        options = ["--provers", "provers.toml", "--scheduler", self.address(), "--timeout", "600"]
        return self.modalsat("bench", "set", *options, *arguments)


@pytest.fixture
def cluster(tmp_path):
    (tmp_path / "set").mkdir()
    for number in range(1, 5):
        (tmp_path / f"set/f{number}.txt").write_text(f"p{number} & ~p{number}")
    with Cluster(tmp_path) as cluster:
        yield cluster


def test_a_cluster_survives_the_loss_of_a_worker(cluster, tmp_path):
    # The first job to run kills the worker that it runs on, which is its supervisor's parent.
    worker = "$(cut -d' ' -f4 /proc/$PPID/stat)"
    once = f"if mkdir {tmp_path}/killed 2>/dev/null; then kill -9 {worker}; sleep 60; fi; echo no"
    write_prover(tmp_path, "assassin", once)
    workers = [cluster.worker(), cluster.worker()]
    assert cluster.bench().wait(120) == 0, cluster.said()
    assert [row["outcome"] for row in results(tmp_path)] == ["unsat"] * 8
    assert sorted(worker.poll() or 0 for worker in workers) == [-signal.SIGKILL, 0]


def test_late_workers_that_cannot_run_a_prover_spoil_no_result(cluster, tmp_path):
    """One lacks the program, and one what the program needs. The third waits until both have been tried."""
    script = (
        f'if [ -n "$BROKEN" ]; then touch {tmp_path}/tried; exit 1; fi; touch {tmp_path}/started; '
        f"until [ -e {tmp_path}/go ]; do sleep 0.05; done; echo no"
    )
    write_prover(tmp_path, "picky", script)
    cluster.worker()
    run = cluster.bench("--others-only")
    wait_until((tmp_path / "started").exists)
    cluster.worker(PATH="/nowhere")
    cluster.worker(BROKEN="yes")
    wait_until(lambda: "sh is not an executable; it gets no jobs" in cluster.said())
    wait_until((tmp_path / "tried").exists)
    (tmp_path / "go").touch()
    assert run.wait(120) == 0, cluster.said()
    assert [row["outcome"] for row in results(tmp_path)] == ["unsat"] * 4


def test_a_run_that_ends_early_says_why_keeps_its_results_and_stops_the_provers(cluster, tmp_path, cli):
    pid = tmp_path / "pid"
    stall = f"[ -e {tmp_path}/go ] || grep -q p1 $0 || {{ sleep 600 & echo $! > {pid}; wait; }}; echo no"
    write_prover(tmp_path, "sleeper", stall)
    cluster.worker()
    for is_interrupted, status, words in ((True, 130, "interrupted"), (False, 1, "is lost")):
        pid.write_text("")
        run = cluster.bench("--others-only")
        wait_until(pid.read_text)
        run.send_signal(signal.SIGINT) if is_interrupted else cluster.scheduler.kill()
        assert run.wait(120) == status
        (message,) = [line for line in cluster.said().splitlines() if not line.startswith("warning:")]
        assert words in message
        wait_until(lambda: not is_running(int(pid.read_text())))
        assert [row["outcome"] for row in results(tmp_path)] == ["unsat"]
    (tmp_path / "go").touch()
    assert cli("bench", "set", "--provers", "provers.toml", "--others-only", "--timeout", 600).returncode == 0
    assert [row["outcome"] for row in results(tmp_path)] == ["unsat"] * 4
