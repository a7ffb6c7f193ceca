"""Run the timer that starts the periodic sweep."""

import os
from argparse import ArgumentParser, Namespace


def add_arguments(parser: ArgumentParser) -> None:
    """It takes none."""


def run(arguments: Namespace) -> None:
    from portal.celery import app
    from portal.monitoring.logs import log_everything

    # Django's checks import every view, and this process only sends the names of tasks.
    os.environ["CELERY_SKIP_CHECKS"] = "1"
    log_everything()
    app.start(["--quiet", "beat"])
