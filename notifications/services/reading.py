"""What a person does with their own inbox."""

from django.conf import settings

from common import clock
from common.refusals import NOT_FOUND
from notifications import queries, refusals
from notifications.models import Notification, Preference


def mark_read(*, user_id: int, notification_id: int) -> Notification:
    mine = queries.inbox_of(user_id).filter(pk=notification_id)
    mine.filter(read_at=None).update(read_at=clock.now())
    if notification := mine.first():
        return notification
    raise NOT_FOUND()


def mark_all_read(*, user_id: int, up_to: int) -> None:
    """`up_to` is the newest that the person had before them. What came since stays unread."""
    queries.inbox_of(user_id).filter(read_at=None, pk__lte=up_to).update(read_at=clock.now())


def choose_mail(*, user_id: int, wants_mail: bool, language: str) -> None:
    if language not in dict(settings.LANGUAGES):
        raise refusals.UNKNOWN_LANGUAGE(field="language")
    choice = {"wants_mail": wants_mail, "language": language}
    Preference.objects.update_or_create(user_id=user_id, defaults=choice)
