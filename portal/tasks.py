from celery import shared_task
from django.contrib.sessions.backends.db import SessionStore

from common import rates
from portal.demo import bank


@shared_task(name="demo.bank")
def run_simulated_bank() -> None:
    bank.work()


@shared_task(name="portal.forget_ended")
def forget_ended() -> None:
    """Logins and rate limits that have run out would otherwise pile up."""
    SessionStore.clear_expired()
    rates.forget_ended()
