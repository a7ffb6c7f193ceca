"""The work is found in the database, so a lost or repeated task is harmless."""

import logging

from celery import shared_task

from audit import signing
from audit.checking import key_ring
from audit.evidence import Unsound
from common.locks import alone
from funds.services.work import wake
from portal.alerts import integrity
from portal.evidence import checks, packs

logger = logging.getLogger(__name__)


@shared_task(name="evidence.sign")
def sign() -> None:
    with alone("evidence.sign") as is_ours:
        if is_ours:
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
    with alone(checks.TASK) as is_ours:
        if not is_ours:
            return
        packs.discard_old()
        did_something = packs.make_next() or checks.check_next()
    if did_something:
        wake(checks.TASK)  # behind whatever has queued up meanwhile
