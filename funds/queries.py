"""Reads, scoped to the person who asks."""

import hashlib
from collections.abc import Collection, Iterable
from datetime import datetime
from typing import Any, TypeVar
from uuid import UUID

from django.db.models import Exists, Model, OuterRef, QuerySet
from django.utils import timezone

from audit.models import SYSTEM_CHAIN
from common.compiled import compiled, compiled_per_person
from common.refusals import NOT_FOUND
from funds.models import (
    AccessRequest,
    ApiToken,
    Authenticator,
    CalendarYear,
    Firm,
    Fund,
    Invitation,
    RecoveryCodes,
    TermsProposal,
    TermsVersion,
    User,
)
from funds.refusals import INVITATION_CLOSED
from funds.rules.calendar import Basis, Calendar, Year
from funds.rules.vocabulary import FirmKind, Role

M = TypeVar("M", bound=Model)


def one(rows: QuerySet[M], **lookup: Any) -> M:
    """Another firm's record and a missing one get the same answer."""
    try:
        return rows.get(**lookup)
    except rows.model.DoesNotExist:  # type: ignore[attr-defined]
        raise NOT_FOUND() from None


def visible_funds(actor: User) -> QuerySet[Fund]:
    if actor.is_auditor:
        return Fund.objects.filter(auditors=actor)
    if actor.at_custodian:
        return Fund.objects.all()
    return Fund.objects.filter(manager=actor.firm_id)


funds_of = compiled_per_person(visible_funds)


def get_fund(actor: User, code: str) -> Fund:
    if not (found := _funds_with_code(actor, code)):
        raise NOT_FOUND()
    return found[0]


@compiled_per_person
def _funds_with_code(actor: User, code: str) -> QuerySet[Fund]:
    return visible_funds(actor).filter(code=code).select_related("manager")


def with_terms(funds: Iterable[Fund]) -> list[Fund]:
    """Fetch the terms in force for many funds at once."""
    by_id = {fund.pk: fund for fund in funds}
    for version in _terms_in_force(by_id):
        by_id[version.fund_id].terms_version = version
    return list(by_id.values())


@compiled
def _terms_in_force(fund_ids: Collection[int]) -> QuerySet[TermsVersion]:
    versions = TermsVersion.objects.filter(fund__any=fund_ids)
    return versions.order_by("fund_id", "-number").distinct("fund_id")


def visible_chains(actor: User) -> list[str]:
    keys = [fund.audit_key for fund in visible_funds(actor).only("code")]
    if actor.is_auditor and actor.at_custodian:
        keys.append(SYSTEM_CHAIN)
    return keys


def operators() -> QuerySet[User]:
    return User.objects.filter(role=Role.OPERATOR, is_active=True).order_by("username")


def staff_of(firm_id: int) -> QuerySet[User]:
    return User.objects.filter(firm=firm_id, role=Role.STAFF, is_active=True).order_by("username")


def calendar_years() -> dict[int, Year]:
    return {row.year: row.days for row in _loaded_years()}


@compiled
def _loaded_years() -> QuerySet[CalendarYear]:
    return CalendarYear.objects.all()


def calendar(basis: Basis = Basis.EXCHANGE) -> Calendar:
    return Calendar(calendar_years(), basis)


def is_provisional(year: int) -> bool:
    return CalendarYear.objects.filter(year=year, provisional=True).exists()


def authenticator_of(user: User) -> Authenticator | None:
    return Authenticator.objects.filter(user=user, confirmed=True).first()


def recovery_codes_left(user: User) -> int:
    codes = RecoveryCodes.objects.filter(user=user).first()
    return len(codes.unused) if codes else 0


def hash_secret(secret: str) -> str:
    """A plain hash is enough for a secret of 256 random bits."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def live_tokens() -> QuerySet[ApiToken]:
    return _tokens_live_at(timezone.now())


def _tokens_live_at(now: datetime) -> QuerySet[ApiToken]:
    return ApiToken.objects.filter(revoked_at=None, expires_at__gt=now, owner__is_active=True)


def token_with_secret(secret: str) -> ApiToken | None:
    return next(iter(_tokens_with_hash(hash_secret(secret), timezone.now())), None)


@compiled
def _tokens_with_hash(secret_hash: str, now: datetime) -> QuerySet[ApiToken]:
    return _tokens_live_at(now).filter(secret_hash=secret_hash).select_related("owner__firm")


@compiled
def people_with_ids(ids: Collection[int]) -> QuerySet[User]:
    return User.objects.filter(pk__any=ids)


def administered_firms(actor: User) -> QuerySet[Firm]:
    """A manager's administrators look after their own firm, and the custodian's after all."""
    if not actor.is_admin:
        return Firm.objects.none()
    return Firm.objects.all() if actor.at_custodian else Firm.objects.filter(pk=actor.firm_id)


def administered_people(actor: User) -> QuerySet[User]:
    return User.objects.filter(firm__in=administered_firms(actor))


def get_person(actor: User, person_id: int) -> User:
    person: User = one(with_enrolment(administered_people(actor)), pk=person_id)
    return person


def with_enrolment(people: QuerySet[User]) -> QuerySet[Any]:
    """Adds `is_enrolled`: the person has an authenticator, and so can log in."""
    authenticators = Authenticator.objects.filter(user=OuterRef("pk"), confirmed=True)
    return people.annotate(is_enrolled=Exists(authenticators))


def custodian_administrators() -> QuerySet[User]:
    return User.objects.filter(role=Role.ADMIN, firm__kind=FirmKind.CUSTODIAN).order_by("pk")


def access_requests(actor: User) -> QuerySet[AccessRequest]:
    requests = AccessRequest.objects.filter(firm__in=administered_firms(actor))
    return requests.select_related("firm", "fund", "proposed_by__firm", "decided_by__firm")


def get_access_request(actor: User, request_id: UUID) -> AccessRequest:
    return one(access_requests(actor), pk=request_id)


def terms_proposals(actor: User) -> QuerySet[TermsProposal]:
    proposals = TermsProposal.objects.filter(fund__in=visible_funds(actor))
    return proposals.select_related("fund", "based_on", "proposed_by__firm", "decided_by__firm")


def get_terms_proposal(actor: User, proposal_id: UUID) -> TermsProposal:
    return one(terms_proposals(actor), pk=proposal_id)


def open_invitations() -> QuerySet[Invitation]:
    invitations = Invitation.objects.filter(closed_at=None, expires_at__gt=timezone.now())
    return invitations.select_related("person__firm", "request")


def get_invitation(key: str) -> Invitation:
    invitation = open_invitations().filter(secret_hash=hash_secret(key)).first()
    if invitation is None:
        raise INVITATION_CLOSED()
    return invitation
