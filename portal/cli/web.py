"""Serve the pages and the API."""

from argparse import ArgumentParser, Namespace

from portal.cli.arguments import count
from portal.stack.preflight import require_secret_key


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--bind",
        default="127.0.0.1:8000",
        metavar="ADDRESS",
        help="HOST:PORT, unix:PATH or fd://N (default: %(default)s)",
    )
    parser.add_argument(
        "--workers", type=count, default=2, metavar="N", help="processes (default: %(default)s)"
    )
    parser.add_argument(
        "--threads", type=count, default=4, metavar="N", help="in each (default: %(default)s)"
    )


def run(arguments: Namespace) -> None:
    from portal.monitoring.logs import log_everything
    from portal.stack.webserver import WebServer

    require_secret_key()
    log_everything()
    WebServer(bind=arguments.bind, workers=arguments.workers, threads=arguments.threads).run()
