"""The check of a chain and its records: each night, on request, and when signing finds damage."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from django.db import InterfaceError, OperationalError, connection, transaction

from audit import actions
from audit.models import SYSTEM_CHAIN, Chain
from audit.queries import chain_statuses
from audit.services import log_system, system_attempt, verify_chain
from common import clock
from common.business_time import ONE_DAY, instant
from common.phrases import Figures
from common.refusals import NOT_FOUND
from funds.models import Fund, User
from funds.queries import visible_chains
from funds.rules.vocabulary import Role
from funds.services.work import require_role, wake
from portal.alerts import integrity
from portal.evidence import agreement, rules
from portal.evidence.models import CheckRequest, Comparison

TASK = "evidence.work"

logger = logging.getLogger(__name__)


def request_check(*, actor: User, chain_key: str) -> None:
    with system_attempt(actor, actions.CHAIN_VERIFIED):
        require_role(actor, Role.AUDITOR)
        if chain_key not in visible_chains(actor):
            raise NOT_FOUND()
        _request(chain_key, actor)


def suspect(chain_key: str) -> None:
    """Damage was met in passing. Unless that is known, have it looked into and told."""
    if not any(latest and latest.damage for _chain, latest in chain_statuses([chain_key])):
        _request(chain_key, None)


def _request(chain_key: str, actor: User | None) -> None:
    request = CheckRequest(chain=chain_key, requested_by=actor, requested_at=clock.now())
    CheckRequest.objects.bulk_create([request], ignore_conflicts=True)
    transaction.on_commit(partial(wake, TASK))


def check_next() -> bool:
    """Check one chain that is due, if any. Only one worker at a time may call this."""
    if request := CheckRequest.objects.order_by("requested_at").first():
        check(request.chain, request.requested_by)
        request.delete()
    elif due := _unchecked_tonight():
        check(min(due))
    else:
        return False
    return True


def _unchecked_tonight() -> set[str]:
    """A night on which no worker ran is made up for as soon as one does."""
    night = instant(clock.today(), rules.NIGHTLY_AT)
    if night > clock.now():
        night -= ONE_DAY
    # The funds too, or deleting a whole chain would take it off the list.
    keys = {fund.audit_key for fund in Fund.objects.only("code")}
    keys.update(Chain.objects.values_list("key", flat=True))
    return keys - set(Comparison.objects.filter(at__gte=night).values_list("chain", flat=True))


def check(chain_key: str, actor: User | None = None) -> Comparison:
    fund = Fund.objects.filter(code=chain_key.partition(":")[2]).first()
    count, first_few = 0, []
    for found in _findings(chain_key, fund, actor):
        count += 1
        if count <= rules.MOST_DISAGREEMENTS_KEPT:
            first_few.append(found)
    with transaction.atomic():
        if count:
            logger.error("The records of %s disagree with its events in %s ways.", chain_key, count)
            log_system(actor, actions.RECORDS_DISAGREE, chain=chain_key, count=count)
            integrity.tell(integrity.RECORDS_DISAGREE, chain_key, fund, count=count)
        return Comparison.objects.create(
            chain=chain_key, at=clock.now(), count=count, disagreements=first_few
        )


def _findings(chain_key: str, fund: Fund | None, actor: User | None) -> Iterator[Figures]:
    try:
        _verify(chain_key, fund, actor)
        if chain_key == SYSTEM_CHAIN:
            yield from agreement.lost_files()
        elif fund:
            with _snapshot():
                yield from agreement.disagreements(fund)
    except (OperationalError, InterfaceError):
        raise  # the check stays due
    except Exception:
        # Rows that were tampered with can hold anything, and must not stop the other funds' checks.
        logger.exception("The check of %s could not be completed.", chain_key)
        yield agreement.said(rules.UNCHECKABLE)


def _verify(chain_key: str, fund: Fund | None, actor: User | None) -> None:
    verification = verify_chain(actor=actor, chain_key=chain_key)
    if verification.damage:
        sequence = verification.broken_sequence
        logger.error("The chain %s breaks at event %s.", chain_key, sequence)
        with transaction.atomic():
            integrity.tell(integrity.CHAIN_BROKEN, chain_key, fund, sequence=sequence)


@contextmanager
def _snapshot() -> Iterator[None]:
    """Sees one instant of the database, and keeps nobody waiting."""
    is_outermost = not connection.in_atomic_block
    with transaction.atomic(), connection.cursor() as cursor:
        if is_outermost:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        yield
