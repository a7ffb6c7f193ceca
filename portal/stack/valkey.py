"""The Valkey, or Redis, that a stack runs for itself."""

import socket

from portal.stack import builds
from portal.stack.folder import DataFolder
from portal.stack.process import Program
from portal.stack.supervisor import Supervisor


class Valkey:
    def __init__(self, folder: DataFolder) -> None:
        self._socket = folder.broker_socket

    def start(self, supervisor: Supervisor) -> None:
        self._socket.parent.mkdir(mode=0o700)
        # It only wakes workers, so it keeps nothing on disk.
        options = ["--port", "0", "--unixsocket", str(self._socket), "--save", ""]
        supervisor.start(
            Program(
                name="valkey",
                command=[builds.broker(), *options],
                cwd=self._socket.parent,
                env={"LC_ALL": "C"},
                is_server=True,
                is_ready=self._is_ready,
            )
        )

    def _is_ready(self) -> bool:
        with socket.socket(socket.AF_UNIX) as connection:
            connection.settimeout(1)
            try:
                connection.connect(str(self._socket))
                connection.sendall(b"PING\r\n")
                return connection.recv(16).startswith(b"+PONG")
            except OSError:
                return False
