"""A fresh heartbeat of a scheduled task proves beat, the broker, a worker and the database."""

from typing import Any

from django.conf import settings
from django.utils import timezone

from portal.monitoring.models import Heartbeat

BACKUP = "backup"


def scheduled_tasks() -> set[str]:
    return {str(entry["task"]) for entry in settings.CELERY_BEAT_SCHEDULE.values()}


def note(job: str) -> None:
    Heartbeat.objects.bulk_create(
        [Heartbeat(job, timezone.now())],
        update_conflicts=True,
        unique_fields=["job"],
        update_fields=["at"],
    )


def after_task(sender: Any, **details: Any) -> None:
    if sender.name in scheduled_tasks():
        note(sender.name)
