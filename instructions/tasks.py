"""Tasks only wake workers. The work is in the database, so a lost or repeated task is harmless."""

import logging

from celery import shared_task

from common import clock
from common.refusals import Refusal
from funds.services.work import REVIEW_TASK, wake_worker
from instructions.queries.lookup import funds_to_review
from instructions.services import importing, review

logger = logging.getLogger(__name__)


@shared_task(name=REVIEW_TASK)
def review_fund(fund_id: int) -> None:
    try:
        review.review_fund(fund_id=fund_id)
    except Refusal as refusal:
        logger.warning("Fund %s is left to the next sweep: %s", fund_id, refusal.code)


@shared_task(name="instructions.sweep")
def sweep() -> None:
    for fund_id in sorted(funds_to_review(clock.now())):
        wake_worker(fund_id)


@shared_task(name=importing.TASK)
def import_files() -> None:
    importing.work_on_imports()
