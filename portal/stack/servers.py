"""Which servers a stack has to run for itself."""

import os

from portal.stack.folder import DataFolder
from portal.stack.postgres import Postgres
from portal.stack.supervisor import Supervisor
from portal.stack.valkey import Valkey


def start_embedded(supervisor: Supervisor, folder: DataFolder, *, durable: bool = True) -> None:
    """Start each server that the environment does not name. The settings then find it."""
    if not os.environ.get("DATABASE_URL"):
        Postgres(folder, durable=durable).start(supervisor)
    if not os.environ.get("REDIS_URL"):
        Valkey(folder).start(supervisor)
