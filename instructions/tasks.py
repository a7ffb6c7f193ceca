"""Tasks only wake workers. The work is in the database, so a lost or repeated task is harmless."""

import logging
from datetime import timedelta

from celery import shared_task

from common import clock
from common.refusals import Refusal
from funds.services.work import LARGEST_SMALL_CHANGE, REVIEW_TASK, wake_worker
from instructions.queries.lookup import funds_to_review, funds_with_new_batch
from instructions.services import importing, review

# After this long a batch takes its turn, so that a stream of single payments cannot starve it.
GIVING_WAY = timedelta(seconds=30)

logger = logging.getLogger(__name__)


@shared_task(name=REVIEW_TASK)
def review_fund(fund_id: int) -> None:
    try:
        review.review_fund(fund_id=fund_id)
    except Refusal as refusal:
        logger.warning("Fund %s is left to the next sweep: %s", fund_id, refusal.code)


@shared_task(name="instructions.sweep")
def sweep() -> None:
    now = clock.now()
    batches = funds_with_new_batch(now, larger_than=LARGEST_SMALL_CHANGE, since=now - GIVING_WAY)
    for fund_id in sorted(funds_to_review(now)):
        wake_worker(fund_id, gives_way=fund_id in batches)


@shared_task(name=importing.TASK)
def import_files() -> None:
    importing.work_on_imports()
