from celery import shared_task

from portal.alerts import reminders, settlement


@shared_task(name="alerts.remind")
def remind() -> None:
    reminders.sweep()


@shared_task(name="alerts.chase_settlement")
def chase_settlement() -> None:
    settlement.sweep()


@shared_task(name="alerts.warn_of_shortfalls")
def warn_of_shortfalls() -> None:
    settlement.warn_of_shortfalls()
