"""Each task finds its work in the database, so a lost or repeated one is harmless."""

from celery import shared_task

from accounting.services import fees, settling


@shared_task(name="accounting.raise_fees")
def raise_fees() -> None:
    fees.raise_due()


@shared_task(name="accounting.settle")
def settle() -> None:
    settling.sweep()
