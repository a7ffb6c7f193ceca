"""Whether this process can do its work."""

import logging
import os
from functools import cache
from typing import Any

from django.conf import settings
from django.db import Error, connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from kombu.exceptions import OperationalError as BrokerError
from redis.exceptions import RedisError

from portal.celery import app

logger = logging.getLogger(__name__)


def readiness() -> tuple[bool, dict[str, bool]]:
    """The broker does not count: without it, instructions are still received and stamped."""
    vital = {**_database(), "files": _can_store_files()}
    return all(vital.values()), {**vital, "broker": queue_length() is not None}


def _database() -> dict[str, bool]:
    try:
        applied = MigrationRecorder(connection).applied_migrations()
    except Error as error:
        logger.warning("The database cannot be used: %s", error)
        return {"database": False, "migrations": False}
    return {"database": True, "migrations": _latest_migrations() <= set(applied)}


@cache
def _latest_migrations() -> set[tuple[str, str]]:
    return set(MigrationLoader(None).graph.leaf_nodes())


def _can_store_files() -> bool:
    folder = settings.MEDIA_ROOT if os.access(settings.MEDIA_ROOT, os.F_OK) else settings.DATA_DIR
    return os.access(folder, os.W_OK)


def queue_length() -> int | None:
    """The tasks that no worker has taken, or None if the broker cannot be reached."""
    try:
        with app.connection_for_write() as broker:
            broker.ensure_connection(max_retries=0)
            channel: Any = broker.default_channel
            return int(channel.queue_declare(app.conf.task_default_queue).message_count)
    except (BrokerError, RedisError, OSError):
        return None
