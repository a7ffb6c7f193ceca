"""A pytest plugin: real PostgreSQL and Redis, started when a test first needs the database."""

import os
from contextlib import contextmanager

import environ
import pytest
import redis

from portal.stack.folder import DataFolder
from portal.stack.runtime import runtime_folder
from portal.stack.servers import start_embedded
from portal.stack.supervisor import Supervisor


@pytest.fixture(scope="session")
def servers():
    """Point Django and Celery at embedded servers, or leave them at the environment's."""
    from django.conf import settings

    folder = DataFolder(settings.DATA_DIR)
    with supervised(folder) as supervisor:
        start_embedded(supervisor, folder, durable=False)
        if not os.environ.get("DATABASE_URL"):
            address = environ.Env.db_url_config(folder.database_url)["OPTIONS"]
            settings.DATABASES["default"]["OPTIONS"].update(address)
        if not os.environ.get("REDIS_URL"):
            settings.CELERY_BROKER_URL = folder.broker_url
        yield
    forget_queues(settings.CELERY_BROKER_TRANSPORT_OPTIONS["global_keyprefix"], os.environ)


@pytest.fixture(scope="session")
def django_db_modify_db_settings(servers, django_db_modify_db_settings_parallel_suffix):
    """pytest-django's hook, which it calls just before it creates the test database."""


@contextmanager
def supervised(folder):
    with folder.held(), runtime_folder(folder), Supervisor(folder) as supervisor:
        yield supervisor


def forget_queues(prefix, env):
    """Remove one stack's keys from the Redis that `env` names, if it names one."""
    if url := env.get("REDIS_URL"):
        with redis.Redis.from_url(url.replace("redis+socket://", "unix://")) as client:
            for key in client.scan_iter(f"{prefix}*"):
                client.delete(key)
