from celery import shared_task

from portal.alerts import reminders


@shared_task(name="alerts.remind")
def remind() -> None:
    reminders.sweep()
