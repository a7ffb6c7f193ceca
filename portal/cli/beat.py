"""Run the timer that starts the periodic sweep."""

import os
from argparse import ArgumentParser, Namespace


def add_arguments(parser: ArgumentParser) -> None:
    """It takes none."""


def run(arguments: Namespace) -> None:
    from portal.celery import app

    # Django's checks import every view, and this process only sends the names of tasks.
    os.environ["CELERY_SKIP_CHECKS"] = "1"
    app.start(["beat"])
