"""Reads, scoped to the person who asks."""

import hashlib
from collections.abc import Iterable
from typing import Any, TypeVar
from uuid import UUID

from django.db.models import Exists, Model, OuterRef, QuerySet
from django.utils import timezone

from audit.models import SYSTEM_CHAIN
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


def get_fund(actor: User, code: str) -> Fund:
    return one(visible_funds(actor).select_related("manager"), code=code)


def with_terms(funds: Iterable[Fund]) -> list[Fund]:
    """Fetch the terms in force for many funds at once."""
    by_id = {fund.pk: fund for fund in funds}
    versions = TermsVersion.objects.filter(fund__in=by_id).order_by("fund_id", "-number")
    for version in versions.distinct("fund_id"):
        by_id[version.fund_id].terms_version = version
    return list(by_id.values())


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
    return {row.year: row.days for row in CalendarYear.objects.all()}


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
    return ApiToken.objects.filter(
        revoked_at=None, expires_at__gt=timezone.now(), owner__is_active=True
    )


def token_with_secret(secret: str) -> ApiToken | None:
    tokens = live_tokens().select_related("owner__firm")
    return tokens.filter(secret_hash=hash_secret(secret)).first()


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
