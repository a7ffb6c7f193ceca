from celery import shared_task

from notifications import couriers


@shared_task(name="notifications.send")
def send() -> None:
    couriers.dispatch()
