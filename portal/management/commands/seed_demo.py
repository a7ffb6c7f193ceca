from argparse import ArgumentParser
from datetime import datetime
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError
from django.utils import translation

from common import wording
from common.business_time import ZONE
from common.refusals import Refusal
from funds.models import Firm
from portal.demo import logins
from portal.demo.seeding.seed import seed


class Command(BaseCommand):
    help = "Fill a demo's empty database with sample data, and start its clock."
    requires_system_checks = []  # they import every view

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--at",
            metavar="TIME",
            help="ISO 8601, in Beijing time if it has no offset "
            "(default: 09:30 on the latest working day)",
        )

    def handle(self, *args: Any, at: str | None, **options: Any) -> None:
        if not settings.DEMO:
            raise CommandError(f"{settings.DATA_DIR} is not a demo's folder.")
        if logins.belong_to_database():
            return
        if Firm.objects.exists():
            raise CommandError("The database already holds data that is not this demo's.")
        try:
            seed(_parse(at) if at else None)
        except Refusal as refusal:
            with translation.override("en"):
                cause = wording.explain(refusal)
            raise CommandError(f"The sample data cannot be loaded. {cause}") from refusal


def _parse(text: str) -> datetime:
    try:
        moment = datetime.fromisoformat(text)
        return moment.astimezone(ZONE) if moment.tzinfo else moment.replace(tzinfo=ZONE)
    except (ValueError, OverflowError):
        raise CommandError(f"{text!r} is not an ISO 8601 time, such as 2026-03-02T09:30.") from None
