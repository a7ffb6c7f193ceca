"""What the documents word alike."""

from datetime import datetime

from common.wording import format_instant
from funds.models import User


def when(moment: datetime | None) -> str:
    return format_instant(moment) if moment else ""


def who_and_when(person: User | None, moment: datetime | None) -> str:
    return f"{person.name}\n{when(moment)}" if person else ""
