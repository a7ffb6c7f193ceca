from datetime import datetime
from uuid import UUID

from django.db.models import Min, Q, QuerySet

from common.compiled import compiled
from notifications.models import Delivery, DeliveryState, Notification, Preference, Webhook

# Counting stops here, so that a neglected inbox does not slow every page.
MOST_COUNTED = 99

# Whose deliveries go out one after another: a webhook's id, or None for the mail server.
Lane = UUID | None


def inbox_of(user_id: int) -> QuerySet[Notification]:
    return Notification.objects.filter(recipient=user_id)


def unread_count(user_id: int) -> int:
    return len(_some_unread(user_id))


@compiled
def _some_unread(user_id: int) -> QuerySet[Notification, tuple[int]]:
    unread = inbox_of(user_id).filter(read_at=None).order_by()
    return unread.values_list("recipient")[: MOST_COUNTED + 1]


def preference_of(user_id: int) -> Preference:
    return Preference.objects.filter(user=user_id).first() or Preference(user_id=user_id)


def allowed_webhooks() -> QuerySet[Webhook]:
    return Webhook.objects.filter(removed_at=None)


def active_webhooks() -> QuerySet[Webhook]:
    return allowed_webhooks().exclude(sealed_secret="")


def due_deliveries(now: datetime) -> QuerySet[Delivery]:
    unclaimed = Q(leased_until=None) | Q(leased_until__lte=now)
    return Delivery.objects.filter(unclaimed, state=DeliveryState.PENDING, due_at__lte=now)


def lanes_due(now: datetime) -> list[Lane]:
    """The one that has waited longest comes first."""
    lanes = due_deliveries(now).values("webhook").annotate(since=Min("due_at")).order_by("since")
    return [lane["webhook"] for lane in lanes]


def troubled_deliveries() -> QuerySet[Delivery]:
    return Delivery.objects.filter(
        state__in=[DeliveryState.PENDING, DeliveryState.FAILED], fault__isnull=False
    )
