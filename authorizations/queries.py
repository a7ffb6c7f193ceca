from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from uuid import UUID

from django.db.models import Q, QuerySet

from authorizations.models import Coverage, Mandate, Notice, Signatory, Suspension
from authorizations.rules.authority import NO_NOTICE, Authority
from authorizations.rules.content import UNDECIDED
from common import clock
from funds.models import Fund, User
from funds.queries import one, visible_funds


@dataclass(frozen=True)
class Period:
    """When a notice is in force for a fund. `until` is not included."""

    notice: Notice
    since: datetime
    until: datetime | None

    @property
    def is_empty(self) -> bool:
        """It was overtaken by a later notice before it could start."""
        return self.until is not None and self.until <= self.since

    def covers(self, moment: datetime) -> bool:
        return self.since <= moment and (self.until is None or moment < self.until)


class Authorities:
    """Who could sign for some funds at any instant, in three queries however often it is asked."""

    def __init__(self, funds: Iterable[Fund]) -> None:
        self._periods: dict[int, list[Period]] = {fund.pk: [] for fund in funds}
        mandates = Mandate.objects.filter(fund__in=self._periods).select_related("notice")
        replaced_at: dict[int, datetime] = {}
        for mandate in mandates.order_by("-id"):
            fund_id, since = mandate.fund_id, mandate.effective_at
            ends = [end for end in (mandate.notice.ends_at, replaced_at.get(fund_id)) if end]
            self._periods[fund_id].append(Period(mandate.notice, since, min(ends, default=None)))
            replaced_at[fund_id] = min(since, replaced_at.get(fund_id, since))
        self._built: dict[tuple[UUID, frozenset[int]], Authority] = {}

    def periods(self, fund_id: int) -> list[Period]:
        """The notice confirmed last comes first."""
        return self._periods[fund_id]

    def notice_at(self, fund_id: int, moment: datetime) -> Notice | None:
        return next((each.notice for each in self._periods[fund_id] if each.covers(moment)), None)

    def at(self, fund_id: int, moment: datetime) -> Authority | None:
        notice = self.notice_at(fund_id, moment)
        if notice is None:
            return None
        struck = frozenset(
            s.user_id for s in self._suspensions if notice.prepared_at <= s.at <= moment
        )
        if (notice.pk, struck) not in self._built:
            signers = {
                each.user_id: each.as_signer(suspended=each.user_id in struck)
                for each in self._signatories
                if each.notice_id == notice.pk
            }
            authority = Authority(notice.pk, notice.number, signers, notice.tiers, notice.phones)
            self._built[notice.pk, struck] = authority
        return self._built[notice.pk, struck]

    def require(self, fund_id: int, moment: datetime) -> Authority:
        if authority := self.at(fund_id, moment):
            return authority
        raise NO_NOTICE()

    @cached_property
    def _signatories(self) -> list[Signatory]:
        notices = {period.notice.pk for periods in self._periods.values() for period in periods}
        return list(Signatory.objects.filter(notice__in=notices))

    @cached_property
    def _suspensions(self) -> list[Suspension]:
        return list(Suspension.objects.filter(user__in={s.user_id for s in self._signatories}))


def is_signatory(actor: User) -> bool:
    """Whether a notice now in force names this person, unsuspended, for any of the firm's funds."""
    funds, now = list(visible_funds(actor)), clock.now()
    authorities = Authorities(funds)
    in_force = filter(None, (authorities.at(fund.pk, now) for fund in funds))
    return any(actor.pk in a.signers and not a.signers[actor.pk].suspended for a in in_force)


def reads_all_notices(actor: User) -> bool:
    """Notices are confidential. Other staff see only those that they prepared or are named in."""
    if actor.at_manager:
        return actor.is_admin or is_signatory(actor)
    return actor.is_operator or actor.is_auditor


def visible_notices(actor: User) -> QuerySet[Notice]:
    covering = Coverage.objects.filter(fund__in=visible_funds(actor)).values("notice")
    notices = Notice.objects.filter(pk__in=covering).select_related("manager")
    if actor.is_operator:
        return notices.exclude(sent_at=None)
    if reads_all_notices(actor):
        return notices
    naming = Signatory.objects.filter(user=actor).values("notice")
    return notices.filter(Q(prepared_by=actor) | Q(pk__in=naming), state__in=UNDECIDED)


def get_notice(actor: User, notice_id: UUID) -> Notice:
    return one(visible_notices(actor), pk=notice_id)


def undecided_notices(actor: User) -> QuerySet[Notice]:
    return visible_notices(actor).filter(state__in=UNDECIDED).order_by("prepared_at")


def awaiting_originals(actor: User) -> QuerySet[Notice]:
    notices = visible_notices(actor).filter(original_due_date__isnull=False)
    return notices.filter(original_received_at=None).order_by("original_due_date")
