from celery import shared_task

from accounting.services import settling


@shared_task(name="accounting.settle")
def settle() -> None:
    settling.sweep()
