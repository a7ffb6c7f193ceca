"""The Celery application. Its settings are the `CELERY_*` ones in `portal.settings`."""

import os

from celery import Celery

# Celery adapts itself to Django only if this is set when the application is made.
os.environ.setdefault("DJANGO_SETTINGS_MODULE", "portal.settings")

app = Celery("tuoguan")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
# `celery.current_app` is per thread; the default is what a web server's other threads get.
app.set_default()
