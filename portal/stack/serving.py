"""A real installation's whole stack on this machine."""

import os
import sys
from http.client import HTTP_PORT
from urllib.parse import urlsplit

from portal.stack import StackError, address, roles
from portal.stack.folder import DataFolder
from portal.stack.installing import chosen_url, require_installation
from portal.stack.runtime import clear_abandoned, runtime_folder
from portal.stack.servers import start_embedded
from portal.stack.supervisor import Supervisor


def serve(
    folder: DataFolder,
    *,
    url: str | None,
    host: str,
    port: int | None,
    workers: int,
    concurrency: int,
) -> None:
    """Serve until a signal says to stop."""
    require_installation(folder)
    url = chosen_url(folder, url)
    is_trial = address.is_plain(url)
    if is_trial and host not in address.LOOPBACK_NAMES:
        raise StackError(
            f"A trial over plain HTTP listens on {address.LOOPBACK} only. "
            "To serve others, give the address of a proxy that ends TLS with --url https://..."
        )
    if port is None:
        port = (urlsplit(url).port or HTTP_PORT) if is_trial else address.DEFAULT_PORT

    supervisor = Supervisor(folder)
    with supervisor.until_signalled(), folder.held(), roles.listen(host, port) as listener:
        port = listener.getsockname()[1]
        if is_trial and not os.environ.get("TUOGUAN_URL"):
            url = f"http://{urlsplit(url).hostname}:{port}"
        folder.write_public_url(url)
        clear_abandoned(folder)
        print(f"Starting the installation in {folder.path} ...", file=sys.stderr)
        with runtime_folder(folder), supervisor:
            start_embedded(supervisor, folder)
            supervisor.run(roles.python(folder, "setup", "portal.stack.upgrade"))
            supervisor.start(
                roles.web(folder, listener, f"--workers={workers}"),
                roles.worker(folder, f"--concurrency={concurrency}"),
                roles.beat(folder),
            )
            print(_welcome(url, f"{host}:{port}"), flush=True)
            supervisor.watch()


def _welcome(url: str, listening: str) -> str:
    note = (
        "This is a trial over plain HTTP, which only this machine can reach."
        if address.is_plain(url)
        else f"Have the proxy pass requests to http://{listening} and set X-Forwarded-Proto."
    )
    return f"\nTuoguan is serving at {url}\n{note}\nCtrl-C stops everything."
