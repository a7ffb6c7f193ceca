"""Run a Celery worker, which checks instructions and books payments."""

import os
from argparse import ArgumentParser, Namespace
from pathlib import Path

from portal.cli.arguments import TASKS_AT_A_TIME, count
from portal.stack.preflight import require_secret_key


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--concurrency",
        type=count,
        default=TASKS_AT_A_TIME,
        metavar="N",
        help="tasks at a time (default: %(default)s)",
    )
    parser.add_argument(
        "--pool",
        choices=["prefork", "threads"],
        default="prefork",
        help="processes use more cores, threads less memory (default: %(default)s)",
    )
    parser.add_argument(
        "--ready-file", type=Path, metavar="FILE", help="created once the worker takes tasks"
    )


def run(arguments: Namespace) -> None:
    from celery.signals import worker_ready

    from portal.celery import app
    from portal.monitoring.logs import log_everything

    require_secret_key()
    if ready_file := arguments.ready_file:
        worker_ready.connect(lambda **_details: ready_file.touch(), weak=False)
    log_everything()
    # Tasks held in reserve cannot be overtaken by urgent ones. But a pool of threads that has
    # none is slow to ask for the next.
    reserve = ["--prefetch-multiplier=1"] if arguments.pool == "prefork" else []
    app.start(
        [
            "--quiet",  # the banner is no JSON
            "worker",
            f"--concurrency={arguments.concurrency}",
            f"--pool={arguments.pool}",
            *reserve,
            f"--hostname=tuoguan-{os.getpid()}@%h",
            # Workers coordinate through PostgreSQL and have nothing to tell each other.
            "--without-gossip",
            "--without-heartbeat",
            "--without-mingle",
        ]
    )
