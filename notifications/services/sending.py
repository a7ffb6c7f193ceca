"""Sending stored deliveries: claim one, send it outside any transaction, record the outcome.

A claim is a lease. If its worker dies the lease runs out and the delivery is sent again, so a
receiver may get one twice but never not at all.
"""

import logging
import time
from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from notifications import queries
from notifications.models import Delivery, DeliveryState
from notifications.queries import Lane
from notifications.transports import faults, mail, webhook
from notifications.transports.faults import Undelivered, Unwanted

LEASE = timedelta(minutes=5)
BACK_OFF = [timedelta(minutes=n) for n in (0.5, 2, 10, 30, 60, 120, 240, 480, 480)]
TURN_SECONDS = 30  # after which a lane makes way for others

logger = logging.getLogger(__name__)


def send_lane(lane: Lane) -> None:
    """Stops at the first sign of an outage, which would only use up the others' attempts."""
    turn_ends = time.monotonic() + TURN_SECONDS
    while time.monotonic() < turn_ends and (delivery := claim(lane)):
        if not attempt(delivery):
            break


@transaction.atomic
def claim(lane: Lane) -> Delivery | None:
    now = timezone.now()
    due = queries.due_deliveries(now).filter(webhook=lane).order_by("due_at", "id")
    delivery = due.select_for_update(skip_locked=True).first()
    if delivery:
        delivery.leased_until = now + LEASE
        delivery.attempts += 1
        delivery.save(update_fields=["leased_until", "attempts"])
    return delivery


def attempt(delivery: Delivery) -> bool:
    """Whether the lane is fit for another."""
    transport = webhook if delivery.webhook_id else mail
    try:
        transport.send(delivery)
    except Unwanted:
        _settle(delivery, state=DeliveryState.CANCELLED)
    except Undelivered as failure:
        _fail(delivery, failure)
        return failure.final
    except Exception:
        # One delivery that cannot be worded must not come back for ever and block its lane.
        logger.exception("Delivery %s could not be sent.", delivery)
        _fail(delivery, Undelivered(faults.INTERNAL))
    else:
        _settle(delivery, state=DeliveryState.SENT, sent_at=timezone.now(), fault=None)
    return True


def _fail(delivery: Delivery, failure: Undelivered) -> None:
    if failure.final or delivery.attempts > len(BACK_OFF):
        logger.warning("Delivery %s is given up: %s", delivery, failure.fault["key"])
        _settle(delivery, state=DeliveryState.FAILED, fault=failure.fault)
    else:
        due_at = timezone.now() + BACK_OFF[delivery.attempts - 1]
        _settle(delivery, due_at=due_at, fault=failure.fault)


def _settle(delivery: Delivery, **outcome: object) -> None:
    """A worker that outlived its lease no longer has a say."""
    held = Delivery.objects.filter(pk=delivery.pk, leased_until=delivery.leased_until)
    held.update(leased_until=None, **outcome)
