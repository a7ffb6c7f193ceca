"""The one clock that stamps business events."""

import os
import uuid
from datetime import UTC, date, datetime, timedelta

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured

from common.business_time import ZONE


def now() -> datetime:
    real = datetime.now(UTC)
    if settings.DEMO:
        real += timedelta(seconds=float(settings.DEMO_CLOCK_FILE.read_text()))
    return real.astimezone(ZONE)


def today() -> date:
    return now().date()


def set_demo_clock(moment: datetime) -> None:
    """Make the clock of every process of this demo run on from `moment`."""
    if not settings.DEMO:
        raise ImproperlyConfigured("Only a demo's clock can be set.")
    offset = moment - datetime.now(UTC)
    # Replaced whole, since other processes read the file at any time.
    scratch = settings.DEMO_CLOCK_FILE.with_suffix(f".{uuid.uuid4().hex}")
    with scratch.open("w") as file:
        file.write(f"{offset.total_seconds():.6f}")
        file.flush()
        os.fsync(file.fileno())
    scratch.replace(settings.DEMO_CLOCK_FILE)
