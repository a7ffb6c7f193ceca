"""The portal's own processes, as programs for a supervisor."""

import os
import socket
import sys
from dataclasses import replace
from http import HTTPStatus
from http.client import HTTPConnection, HTTPException
from pathlib import Path

from portal.stack import StackError
from portal.stack.folder import DataFolder
from portal.stack.process import Program

# Started from here, a child imports the very code that its parent runs, installed or not.
IMPORT_ROOT = Path(__file__).resolve().parents[2]


def listen(host: str, port: int) -> socket.socket:
    """Take the port for the stack's whole life, so that it survives a restart of the web."""
    try:
        return socket.create_server((host, port))
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else error
        message = f"Port {port} cannot be used: {cause}. Choose another with --port."
        raise StackError(message) from None


def python(folder: DataFolder, name: str, module: str, *arguments: str) -> Program:
    return Program(
        name=name,
        command=[sys.executable, "-m", module, *arguments],
        cwd=IMPORT_ROOT,
        env={
            **os.environ,
            "TUOGUAN_DATA": str(folder.path),
            "PYTHONUNBUFFERED": "1",
            "PYTHONIOENCODING": "utf-8",
        },
    )


def web(folder: DataFolder, listener: socket.socket, *options: str) -> Program:
    bind = f"--bind=fd://{listener.fileno()}"
    return replace(
        python(folder, "web", "portal", "web", bind, *options),
        pass_fds=[listener.fileno()],
        is_ready=lambda: _answers(*listener.getsockname()),
    )


def worker(folder: DataFolder, *options: str) -> Program:
    ready_file = folder.runtime / "worker-ready"
    return replace(
        python(folder, "worker", "portal", "worker", f"--ready-file={ready_file}", *options),
        is_ready=ready_file.exists,
    )


def beat(folder: DataFolder) -> Program:
    return python(folder, "beat", "portal", "beat")


def _answers(host: str, port: int) -> bool:
    connection = HTTPConnection(host, port, timeout=1)
    try:
        connection.request("GET", "/login/")
        # Behind a proxy the answer is a redirection to HTTPS.
        return connection.getresponse().status < HTTPStatus.BAD_REQUEST
    except (OSError, HTTPException):
        return False
    finally:
        connection.close()
