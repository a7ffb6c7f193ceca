"""The Celery application. Its settings are the `CELERY_*` ones in `portal.settings`."""

import os
from typing import Any

from celery import Celery
from celery.signals import setup_logging, task_prerun
from django.db import close_old_connections

# Celery adapts itself to Django only if this is set when the application is made.
os.environ.setdefault("DJANGO_SETTINGS_MODULE", "portal.settings")

app = Celery("tuoguan")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
# `celery.current_app` is per thread; the default is what a web server's other threads get.
app.set_default()


@task_prerun.connect
def _drop_broken_connections(*, task: Any, **_details: Any) -> None:
    """As Django does before a request, so that a restart of the database fails no later task."""
    if not task.request.is_eager:
        close_old_connections()


@setup_logging.connect
def _keep_logging(**_details: Any) -> None:
    """Given any receiver, Celery leaves logging as Django has set it up."""
