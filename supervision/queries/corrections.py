from datetime import date
from uuid import UUID

from django.db.models import F, Q, QuerySet, Window
from django.db.models.functions import RowNumber

from common.models import StoredFile
from funds.models import User
from funds.queries import one, visible_funds
from supervision.models import Correction
from supervision.rules.corrections import UNCORRECTED, CorrectionState


def visible(actor: User) -> QuerySet[Correction]:
    corrections = Correction.objects.filter(fund__in=visible_funds(actor))
    return corrections.select_related("fund__manager", "raised_by__firm")


def with_turns(actor: User) -> QuerySet[Correction]:
    return visible(actor).prefetch_related("turns__by__firm", "turns__file")


def get(actor: User, correction_id: UUID) -> Correction:
    return one(with_turns(actor), pk=correction_id)


def get_file(actor: User, correction_id: UUID, file_id: UUID) -> StoredFile:
    turns = one(visible(actor), pk=correction_id).turns
    return one(StoredFile.objects.filter(pk__in=turns.values("file")), pk=file_id)


def numbered(corrections: QuerySet[Correction]) -> QuerySet[Correction]:
    """By `position`, for paging."""
    return corrections.annotate(position=Window(RowNumber(), order_by=["raised_at", "number"]))


def report_due(today: date) -> Q:
    """`Correction.report_due`, for the database."""
    late = Q(corrected_at__date__gt=F("correction_date"))
    overdue = late | Q(state__in=UNCORRECTED, correction_date__lt=today)
    stands = ~Q(state=CorrectionState.WITHDRAWN)
    return Q(reported_at=None) & stands & (Q(serious=True) | overdue)


def awaiting(actor: User, today: date) -> QuerySet[Correction]:
    """Those on which the actor's side has the next move, the most pressing first."""
    ours = Q(side=actor.firm.kind)
    to_follow_up = Q(state=CorrectionState.AWAITING_RECHECK) | report_due(today)
    waiting = visible(actor).filter((ours & to_follow_up) | (~ours & Q(state__in=UNCORRECTED)))
    return waiting.order_by("correction_date", "number")
