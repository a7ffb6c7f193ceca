"""Each finds its work in the database or a folder, so a lost or repeated task is harmless."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from celery import shared_task

from banking.queries import payment_files
from banking.services import answering, delivering, filing
from common import clock

logger = logging.getLogger(__name__)


@shared_task(name="banking.send_payments")
def send_payments() -> None:
    for fund_id in payment_files.funds_to_file(clock.today()):
        with _without_stopping_the_rest(f"Fund {fund_id}"):
            filing.file_payments(fund_id=fund_id)
    for file_id in payment_files.files_to_deliver():
        with _without_stopping_the_rest(f"Payment file {file_id}"):
            delivering.deliver(file_id=file_id)
    delivering.report_uncollected()


@shared_task(name="banking.read_answers")
def read_answers() -> None:
    answering.read_incoming()


@contextmanager
def _without_stopping_the_rest(what: str) -> Iterator[None]:
    try:
        yield
    except Exception:
        logger.exception("%s is left for the next pass.", what)
