"""The options that put one problem on a Dask cluster."""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from modalsat.cli.console import warn
from modalsat.cli.options import COUNT, together
from modalsat.errors import UsageError

if TYPE_CHECKING:
    from modalsat.parallel.cluster import Cluster

cluster_options = together(
    click.option(
        "--workers", type=COUNT, metavar="N", help="Split a hard problem among N local Dask workers."
    ),
    click.option(
        "--scheduler", metavar="ADDRESS", help="Split a hard problem among this Dask cluster's workers."
    ),
)


def chosen_cluster(workers: int | None, scheduler: str | None, megabytes: float | None) -> Cluster | None:
    """It is closed when the command ends."""
    if workers and scheduler is not None:
        raise UsageError("--workers starts a cluster and --scheduler joins one, so they cannot go together")
    if scheduler == "":
        raise UsageError("--scheduler needs an address, such as tcp://127.0.0.1:8786")
    if not (where := workers or scheduler):
        return None
    from modalsat.parallel.cluster import CommandCluster, require_dask

    require_dask("--workers" if workers else "--scheduler")
    cluster = CommandCluster(where, megabytes, warn)
    click.get_current_context().call_on_close(cluster.close)
    return cluster
