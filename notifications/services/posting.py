"""Storing what is to be told, in the caller's transaction. Nothing here touches the network."""

import json
import uuid
from collections.abc import Collection, Iterable, Sequence
from datetime import datetime, timedelta

from django.conf import settings
from django.contrib.auth import get_user_model
from django.db import connection
from django.db.models import QuerySet
from django.utils import timezone

from common.compiled import compiled
from common.db import update_many
from common.phrases import Figures, plain
from notifications.models import (
    Delivery,
    DeliveryState,
    Notification,
    Preference,
    Reminded,
    Webhook,
)
from notifications.topics import Topic

MOST_NAMED = 5
# A large batch is judged in several passes, and a program may send its batch one call at a time.
FOLDS_WITHIN = timedelta(minutes=2)
FOLLOW_UP_MAIL_WAITS = timedelta(minutes=1)


def post(messages: Sequence[Notification], *, now: datetime) -> None:
    """Save new messages, folding each into a recent unread one on the same topic and fund."""
    if not messages:
        return
    recipients, keys, fund_codes = map(set, zip(*map(_thread, messages), strict=True))
    recent = _unread_since(now - FOLDS_WITHIN, recipients, keys, fund_codes)
    earlier = {_thread(each): each for each in recent}
    new, grown = [], []
    for message in messages:
        if (first := earlier.get(_thread(message))) is None:
            new.append(message)
        elif _fold(message, into=first):
            grown.append(first)
    Notification.objects.bulk_create(new)
    update_many(grown, ["count", "items"])
    if settings.EMAIL_HOST and (new or grown):
        _queue_mail(new, grown)


@compiled
def _unread_since(
    since: datetime, recipients: Collection[int], keys: Collection[str], fund_codes: Collection[str]
) -> QuerySet[Notification]:
    # One that is being marked as read is passed over, so a fund's lock never waits for a reader.
    return Notification.objects.select_for_update(skip_locked=True, no_key=True).filter(
        recipient__any=recipients,
        key__any=keys,
        fund_code__any=fund_codes,
        read_at=None,
        at__gt=since,
    )


def _thread(message: Notification) -> tuple[int, str, str]:
    return message.recipient_id, message.key, message.fund_code


def _fold(message: Notification, *, into: Notification) -> bool:
    """False if it said nothing new, as when one step is logged in each fund of a notice."""
    fresh = [item for item in message.items if item not in into.items]
    added = len(fresh) + message.unnamed
    into.items = [*into.items, *fresh][:MOST_NAMED]
    into.count += added
    return added > 0


def _queue_mail(new: Sequence[Notification], grown: Sequence[Notification]) -> None:
    readers = get_user_model().objects.filter(pk__in={n.recipient_id for n in (*new, *grown)})
    declining = Preference.objects.filter(wants_mail=False).values("user")
    mailed = set(readers.exclude(email="").exclude(pk__in=declining).values_list("pk", flat=True))
    # A mail that has not left will tell of the growth. The lock keeps it here until we commit.
    waiting = Delivery.objects.select_for_update(skip_locked=True).filter(
        notification__in=grown, state=DeliveryState.PENDING, leased_until=None
    )
    covered = set(waiting.values_list("notification", flat=True))
    now = timezone.now()
    due = [(each, now) for each in new]
    due += [(each, now + FOLLOW_UP_MAIL_WAITS) for each in grown if each.pk not in covered]
    Delivery.objects.bulk_create(
        Delivery(key=message.key, notification=message, created_at=now, due_at=due_at)
        for message, due_at in due
        if message.recipient_id in mailed
    )


def publish(events: Iterable[tuple[Webhook, Topic, Figures]]) -> None:
    """The body is fixed here, so that every attempt sends the same bytes."""
    now, deliveries = timezone.now(), []
    for webhook, topic, content in events:
        public_id = uuid.uuid4()
        body = plain({"id": public_id, "type": topic.key, **content})
        deliveries.append(
            Delivery(
                public_id=public_id,
                key=topic.key,
                webhook=webhook,
                body=json.dumps(body, ensure_ascii=False, separators=(",", ":")),
                created_at=now,
                due_at=now,
            )
        )
    Delivery.objects.bulk_create(deliveries)


def claim_reminders(keys: Collection[str]) -> set[str]:
    """The keys that nobody has claimed before. Of two sweeps at once, one gets each."""
    with connection.cursor() as cursor:
        # `bulk_create` cannot say which rows it skipped. Sorted, so that sweeps cannot deadlock.
        cursor.execute(
            f"INSERT INTO {Reminded._meta.db_table} (key) SELECT unnest(%s::text[]) "
            "ON CONFLICT DO NOTHING RETURNING key",
            [sorted(keys)],
        )
        return {key for (key,) in cursor.fetchall()}
