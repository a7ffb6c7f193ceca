from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from uuid import UUID

from django.db.models import Exists, OuterRef, Q, QuerySet

from audit.models import Event
from audit.queries import trail_of
from authorizations import actions
from authorizations.models import Coverage, Mandate, Notice, Signatory, Suspension
from authorizations.rules.authority import NO_NOTICE, Authority, Signer
from authorizations.rules.changes import Version
from authorizations.rules.content import ABANDONED, UNDECIDED, NoticeState
from authorizations.rules.effect import Span
from common import clock
from common.compiled import compiled
from funds.models import Fund, User
from funds.queries import funds_of, one, visible_funds
from funds.rules.vocabulary import Role

LATEST_STEPS = 100
LATEST_VIEWINGS = 20
_LACKS_ORIGINAL = Q(original_due_date__isnull=False, original_received_at=None)


@dataclass(frozen=True)
class Period(Span):
    """When a notice is in force for a fund."""

    notice: Notice


class Authorities:
    """Who could sign for some funds at any instant, in three queries however often it is asked."""

    def __init__(self, funds: Iterable[Fund]) -> None:
        self._periods: dict[int, list[Period]] = {fund.pk: [] for fund in funds}
        replaced_at: dict[int, datetime] = {}
        for mandate in _mandates(self._periods) if self._periods else ():
            fund_id, since = mandate.fund_id, mandate.effective_at
            ends = [end for end in (mandate.notice.ends_at, replaced_at.get(fund_id)) if end]
            self._periods[fund_id].append(Period(since, min(ends, default=None), mandate.notice))
            replaced_at[fund_id] = min(since, replaced_at.get(fund_id, since))
        self._built: dict[tuple[UUID, frozenset[int]], Authority] = {}

    def periods(self, fund_id: int) -> list[Period]:
        """The notice confirmed last comes first."""
        return self._periods[fund_id]

    def notice_at(self, fund_id: int, moment: datetime) -> Notice | None:
        return next((each.notice for each in self._periods[fund_id] if each.covers(moment)), None)

    def last_known(self, fund_id: int, moment: datetime) -> Notice | None:
        """The notice in force. Failing that, the one that ended last, or the next to start."""
        periods = self._periods[fund_id]
        started = [each for each in periods if each.since <= moment]
        return next((each.notice for each in started or periods), None)

    def period_of(self, fund_id: int, notice: Notice) -> Period:
        return next(each for each in self._periods[fund_id] if each.notice == notice)

    def replaced_by(self, fund_id: int, notice: Notice) -> Notice | None:
        periods, own = self._periods[fund_id], self.period_of(fund_id, notice)
        earlier = periods[periods.index(own) + 1 :]
        return next((each.notice for each in earlier if each.since <= own.since), None)

    def at(self, fund_id: int, moment: datetime) -> Authority | None:
        notice = self.notice_at(fund_id, moment)
        if notice is None:
            return None
        struck = frozenset(s.user_id for s in self._suspensions if s.strikes(notice, moment))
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
        return _signatories_of(notices)

    @cached_property
    def _suspensions(self) -> list[Suspension]:
        return _suspensions_of({each.user_id for each in self._signatories})


@compiled
def _mandates(fund_ids: Collection[int]) -> QuerySet[Mandate]:
    return Mandate.objects.filter(fund__any=fund_ids).select_related("notice").order_by("-id")


@compiled
def _signatories_of(notice_ids: Collection[UUID]) -> QuerySet[Signatory]:
    return Signatory.objects.filter(notice__any=notice_ids)


@compiled
def _suspensions_of(user_ids: Collection[int]) -> QuerySet[Suspension]:
    return Suspension.objects.filter(user__any=user_ids)


def contacts_to_call(
    notice: Notice, funds: Sequence[Fund], now: datetime
) -> tuple[list[str], list[str]]:
    """Phones and e-mail addresses on which a notice can be confirmed.

    A change is confirmed on those of the notices that it replaces, even where they have
    ended. Calling a number taken from the new notice would let a forged one vouch for itself.
    """
    authorities = Authorities(funds)
    known = filter(None, (authorities.last_known(fund.pk, now) for fund in funds))
    trusted = list(dict.fromkeys(known)) or [notice]
    phones = dict.fromkeys(phone for each in trusted for phone in each.phones)
    emails = dict.fromkeys(email for each in trusted for email in each.emails)
    return list(phones), list(emails)


def is_signatory(actor: User) -> bool:
    """Whether a notice now in force names this person, unsuspended, for any of the firm's funds."""
    funds, now = funds_of(actor), clock.now()
    authorities = Authorities(funds)
    in_force = filter(None, (authorities.at(fund.pk, now) for fund in funds))
    return any(actor.pk in a.signers and not a.signers[actor.pk].suspended for a in in_force)


def reads_all_notices(actor: User) -> bool:
    """Notices are confidential. Other staff see only those in which they have a part."""
    if actor.at_manager:
        return actor.is_admin or is_signatory(actor)
    return actor.is_operator or actor.is_auditor


def _in_funds(actor: User) -> QuerySet[Notice]:
    covering = Coverage.objects.filter(fund__in=visible_funds(actor)).values("notice")
    return Notice.objects.filter(pk__in=covering)


def undecided_in_funds(actor: User) -> QuerySet[Notice]:
    """Never to be shown. If there are none, nobody need work out which the person may read."""
    return _in_funds(actor).filter(state__in=UNDECIDED)


def lacking_originals_in_funds(actor: User) -> QuerySet[Notice]:
    """Never to be shown, like `undecided_in_funds`."""
    return _in_funds(actor).filter(_LACKS_ORIGINAL)


def visible_notices(actor: User) -> QuerySet[Notice]:
    notices = _in_funds(actor).select_related("manager")
    if actor.is_operator:
        return notices.exclude(sent_at=None)
    if reads_all_notices(actor):
        return notices
    named = Q(pk__in=Signatory.objects.filter(user=actor).values("notice"))
    has_part = named | Q(prepared_by=actor) | Q(sent_by=actor)
    upcoming = Q(pk__in=Mandate.objects.filter(effective_at__gt=clock.now()).values("notice"))
    later = Notice.objects.filter(manager=actor.firm_id, confirmed_at__gt=OuterRef("prepared_at"))
    suspended_since = actor.suspensions.filter(at__gt=OuterRef("prepared_at"))
    return notices.exclude(Exists(suspended_since)).filter(
        (has_part & Q(state__in=UNDECIDED))
        | (named & upcoming)
        # They must be able to read why it came to nothing, and to issue it again.
        | (has_part & Q(state__in=ABANDONED) & ~Exists(later))
    )


def get_notice(actor: User, notice_id: UUID) -> Notice:
    return one(visible_notices(actor), pk=notice_id)


def undecided_notices(actor: User) -> QuerySet[Notice]:
    return visible_notices(actor).filter(state__in=UNDECIDED).order_by("prepared_at")


def awaiting_originals(actor: User) -> QuerySet[Notice]:
    return visible_notices(actor).filter(_LACKS_ORIGINAL).order_by("original_due_date")


def abandoned_notices(actor: User, fund: Fund) -> QuerySet[Notice]:
    notices = visible_notices(actor).filter(coverage__fund=fund, state__in=ABANDONED)
    return notices.order_by("-prepared_at", "-number")


def covered_funds(actor: User, notice: Notice) -> QuerySet[Fund]:
    """An auditor may be assigned to only some of a notice's funds."""
    return visible_funds(actor).filter(notices=notice)


def staff_on_record(actor: User) -> QuerySet[User]:
    """The staff of the actor's firm, with those whose accounts are closed."""
    return User.objects.filter(firm=actor.firm_id, role=Role.STAFF).order_by("username")


@dataclass(frozen=True)
class Standing:
    """A signatory of one notice at one instant."""

    signatory: Signatory
    suspension: Suspension | None

    @property
    def signer(self) -> Signer:
        return self.signatory.as_signer(suspended=self.suspension is not None)


def standings(notice: Notice, moment: datetime) -> list[Standing]:
    signatories = list(notice.signatories.select_related("user", "specimen"))
    suspensions = Suspension.objects.filter(user__in=[each.user_id for each in signatories])
    first = {
        each.user_id: each
        for each in suspensions.select_related("by__firm").order_by("-id")
        if each.strikes(notice, moment)
    }
    return [Standing(each, first.get(each.user_id)) for each in signatories]


def suspensions_lifted_by(notice: Notice) -> QuerySet[Suspension]:
    """Those of its signatories that no confirmed notice has lifted, and this one would."""
    restored = Signatory.objects.filter(
        user=OuterRef("user"),
        notice__state=NoticeState.CONFIRMED,
        notice__prepared_at__gt=OuterRef("at"),
    )
    earlier = Suspension.objects.filter(
        user__in=notice.signatories.values("user"), at__lt=notice.prepared_at
    )
    return earlier.exclude(Exists(restored)).select_related("user").order_by("id")


def version_of(notice: Notice, moment: datetime) -> Version:
    people = standings(notice, moment)
    return Version(
        signers={each.signatory.user_id: each.signer for each in people},
        specimens={each.signatory.user_id: each.signatory.specimen.sha256 for each in people},
        tiers=notice.tiers,
        seal=notice.seal.sha256,
        phones=notice.phones,
        emails=notice.emails,
        ends_at=notice.ends_at,
    )


def trail(notice: Notice, funds: Sequence[Fund]) -> list[Event]:
    """Its steps, oldest first. Viewings are listed apart, since they soon outnumber the steps."""
    events = trail_of(notice.audit_key, [fund.audit_key for fund in funds])
    steps = events.exclude(action=actions.SPECIMEN_VIEWED.code).reverse()
    return _once_each(steps[: LATEST_STEPS * len(funds)])[::-1]


def viewings(notice: Notice, funds: Sequence[Fund]) -> list[Event]:
    """The latest first. Each is in the chain of every fund, so one chain has them all."""
    events = trail_of(notice.audit_key, [funds[0].audit_key])
    return list(events.filter(action=actions.SPECIMEN_VIEWED.code).reverse()[:LATEST_VIEWINGS])


def _once_each(events: Iterable[Event]) -> list[Event]:
    """A step is written in the chain of every fund that the notice covers."""
    repeats: Counter[object] = Counter()
    distinct: dict[object, Event] = {}
    for event in events:
        step = (event.at, event.actor, event.action, *event.details)
        repeats[event.chain_id, step] += 1
        distinct.setdefault((step, repeats[event.chain_id, step]), event)
    return list(distinct.values())
