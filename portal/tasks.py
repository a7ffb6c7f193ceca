from celery import shared_task

from portal.demo import bank


@shared_task(name="demo.bank")
def run_simulated_bank() -> None:
    bank.work()
