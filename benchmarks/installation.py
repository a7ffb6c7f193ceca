"""A throwaway installation on the embedded servers, with the tests' small custodian in it."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

import django
import environ
import time_machine
from django.conf import settings
from django.test.utils import setup_databases, setup_test_environment, teardown_databases

from portal.stack.folder import DataFolder
from portal.stack.runtime import runtime_folder
from portal.stack.servers import start_embedded
from portal.stack.supervisor import Supervisor


@contextmanager
def world() -> Iterator[Any]:
    """Import the apps' modules only inside this block, once Django is set up."""
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    for name in ("DATABASE_URL", "REDIS_URL"):
        os.environ.pop(name, None)
    folder = DataFolder(settings.DATA_DIR)
    with folder.held(), runtime_folder(folder), Supervisor(folder) as supervisor:
        start_embedded(supervisor, folder)
        address = environ.Env.db_url_config(folder.database_url)["OPTIONS"]
        settings.DATABASES["default"]["OPTIONS"].update(address)
        settings.CELERY_BROKER_URL = folder.broker_url
        django.setup()
        setup_test_environment()
        databases = setup_databases(verbosity=0, interactive=False, serialized_aliases=set())
        support = import_module("tests.support.world")
        try:
            with time_machine.travel(support.at(support.START), tick=False) as traveller:
                yield support.World(traveller)
        finally:
            teardown_databases(databases, verbosity=0)
