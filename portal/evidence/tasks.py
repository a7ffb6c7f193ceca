"""The work is found in the database, so a lost or repeated task is harmless."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from celery import shared_task
from django.db import connection

from audit import signing
from audit.checking import key_ring
from audit.evidence import Unsound
from funds.services.work import wake
from portal.alerts import integrity
from portal.evidence import checks, packs

logger = logging.getLogger(__name__)


@shared_task(name="evidence.sign")
def sign() -> None:
    with _alone("evidence.sign") as alone:
        if alone:
            _sign_all()


def _sign_all() -> None:
    try:
        key = key_ring().signing_key()
    except Unsound as error:
        logger.error("No checkpoint is being signed. %s", error)
        integrity.tell_of_missing_key()
        return
    signing.introduce(key)
    for chain_key in signing.chains_to_sign():
        try:
            signing.sign_chain(chain_key, key)
        except Unsound as error:
            logger.error("The chain %s is not being signed. %s", chain_key, error)
            checks.suspect(chain_key)


@shared_task(name=checks.TASK)
def work() -> None:
    """One long job at a time across all workers, so that the others are free for payments."""
    with _alone(checks.TASK) as alone:
        if not alone:
            return
        packs.discard_old()
        did_something = packs.make_next() or checks.check_next()
    if did_something:
        wake(checks.TASK)  # behind whatever has queued up meanwhile


@contextmanager
def _alone(name: str) -> Iterator[bool]:
    """PostgreSQL lets go when the connection ends, so a killed worker holds nothing."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_try_advisory_lock(hashtext(%s))", [name])
        (acquired,) = cursor.fetchone()
    try:
        yield acquired
    finally:
        if acquired:
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_unlock(hashtext(%s))", [name])
