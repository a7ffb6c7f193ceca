"""Rate limits and quotas. They are counted in PostgreSQL, which every web process shares."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from http import HTTPStatus
from typing import Any, TypeVar, cast

from django.conf import settings
from django.db import connection
from django.http import HttpRequest
from django.utils import timezone

from common.models import Usage
from common.phrases import translatable as _
from common.refusals import Ground, Refusal

MINUTE, DAY = 60, 24 * 60 * 60

TOO_OFTEN = Ground(
    "rate_limited",
    _(
        "At most %(limit)s such requests are taken in a minute, so nothing was done. "
        "Try again in %(seconds)s seconds."
    ),
    HTTPStatus.TOO_MANY_REQUESTS,
)
QUOTA_SPENT = Ground(
    "upload_quota",
    _(
        "One person may upload at most %(limit)s MB in 24 hours, so nothing was done. "
        "Ask a colleague to upload it, or try again in %(minutes)s minutes."
    ),
    HTTPStatus.TOO_MANY_REQUESTS,
)

# A period begins with its first request. What is refused is not counted, and changes no row.
_SPEND = """
    INSERT INTO common_usage AS usage (key, used, ends_at)
    SELECT %(key)s, %(cost)s, %(now)s + %(period)s * interval '1 second' WHERE %(cost)s <= %(most)s
    ON CONFLICT (key) DO UPDATE SET
        used = excluded.used + CASE WHEN usage.ends_at > %(now)s THEN usage.used ELSE 0 END,
        ends_at = CASE WHEN usage.ends_at > %(now)s THEN usage.ends_at ELSE excluded.ends_at END
    WHERE usage.ends_at <= %(now)s OR usage.used + excluded.used <= %(most)s
"""


@dataclass(frozen=True)
class Rate:
    name: str  # its limit is settings.RATE_LIMITS[name], where 0 means none
    period: int = MINUTE
    unit: int = 1
    ground: Ground = TOO_OFTEN

    def spend(self, who: object, cost: int = 1) -> None:
        """Call it outside any transaction, so that the row is locked for this statement alone."""
        if not (limit := settings.RATE_LIMITS[self.name]):
            return
        key, now = f"{self.name}:{who}", timezone.now()
        most = limit * self.unit
        with connection.cursor() as cursor:
            cursor.execute(
                _SPEND, {"key": key, "cost": cost, "now": now, "period": self.period, "most": most}
            )
            if cursor.rowcount:
                return
        usage = Usage.objects.filter(key=key, ends_at__gt=now).first()
        seconds = math.ceil((usage.ends_at - now).total_seconds()) if usage else self.period
        raise self.ground(limit=limit, seconds=seconds, minutes=math.ceil(seconds / MINUTE))


LOGINS = Rate("logins")
API_CALLS = Rate("api")
DOCUMENTS = Rate("documents")
UPLOADS = Rate("uploads")
UPLOADED_BYTES = Rate("upload_mb", DAY, 1024 * 1024, QUOTA_SPENT)


def headers_for(refusal: Refusal) -> dict[str, str]:
    is_limited = refusal.ground.status is HTTPStatus.TOO_MANY_REQUESTS
    return {"Retry-After": str(refusal.figures["seconds"])} if is_limited else {}


def upload_size(request: HttpRequest) -> int:
    """As declared, which is all that Django will read. Zero if it cannot hold a file."""
    length = str(request.META.get("CONTENT_LENGTH", ""))
    is_upload = request.content_type == "multipart/form-data"
    return int(length) if is_upload and length.isdecimal() else 0


def count_upload(request: HttpRequest, person_id: int) -> None:
    """Before the body is read, so it counts whether or not its files are ever attached."""
    if size := upload_size(request):
        UPLOADS.spend(person_id)
        UPLOADED_BYTES.spend(person_id, size)


View = TypeVar("View", bound=Callable[..., Any])


def makes_document(view: View) -> View:
    """For a view that keeps a processor busy: a PDF, a picture of a scan, a pack."""

    @wraps(view)
    def counted(request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        DOCUMENTS.spend(request.user.pk)
        return view(request, *args, **kwargs)

    return cast(View, counted)


def forget_ended() -> None:
    Usage.objects.filter(ends_at__lte=timezone.now()).delete()
