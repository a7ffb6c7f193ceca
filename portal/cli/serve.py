"""Run a real installation: its servers, the web, a worker and the timer."""

from argparse import ArgumentParser, Namespace

from portal.cli.arguments import TASKS_AT_A_TIME, add_data_option, count, port, public_url
from portal.stack.address import LOOPBACK


def add_arguments(parser: ArgumentParser) -> None:
    add_data_option(parser)
    parser.add_argument(
        "--url", type=public_url, help="a new public address, which the folder then keeps"
    )
    parser.add_argument(
        "--host",
        default=LOOPBACK,
        metavar="ADDRESS",
        help="the IPv4 address on which the proxy reaches it (default: %(default)s)",
    )
    parser.add_argument(
        "--port",
        type=port,
        metavar="N",
        help="0 takes a free one (default: that of a trial's address, or else 8000)",
    )
    parser.add_argument(
        "--workers", type=count, default=2, metavar="N", help="web processes (default: %(default)s)"
    )
    parser.add_argument(
        "--concurrency",
        type=count,
        default=TASKS_AT_A_TIME,
        metavar="N",
        help="the worker's processes (default: %(default)s)",
    )


def run(arguments: Namespace) -> None:
    from portal.stack.folder import DataFolder
    from portal.stack.serving import serve

    serve(
        DataFolder.locate(arguments.data),
        url=arguments.url,
        host=arguments.host,
        port=arguments.port,
        workers=arguments.workers,
        concurrency=arguments.concurrency,
    )
