"""The manager's side: one person prepares a notice and another sends it."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from decimal import Decimal
from uuid import UUID

from authorizations import actions, queries, refusals
from authorizations.models import Coverage, Notice, Signatory
from authorizations.rules import content as rules
from authorizations.rules.authority import SigningRole, Tier
from authorizations.rules.content import NoticeState
from authorizations.services.steps import (
    NOTICES,
    Paper,
    log_in_each,
    require_manager,
)
from common.digests import digest_of
from common.file_checks import PICTURES
from common.models import StoredFile
from common.phrases import Figures, plain
from common.refusals import KEY_REUSED, NOT_FOUND
from common.text import REQUEST_KEY_LIMIT, check_text
from funds.models import Firm, User
from funds.queries import visible_funds
from funds.rules.vocabulary import SIGNED_KINDS, Kind
from funds.services.work import Attempt, FundWork


@dataclass(frozen=True, kw_only=True)
class Appointment:
    user: User
    roles: Sequence[SigningRole]
    kinds: Sequence[Kind] = SIGNED_KINDS
    limit: Decimal | None = None
    specimen: StoredFile


@dataclass(frozen=True, kw_only=True)
class NoticeContent(Paper):
    fund_codes: Sequence[str]
    signatories: Sequence[Appointment]
    tiers: Sequence[Tier]
    phones: Sequence[str]
    emails: Sequence[str] = ()
    seal: StoredFile


def prepare(
    *, actor: User, content: NoticeContent, request_key: str = "", revises: UUID | None = None
) -> Notice:
    """`revises` names an unsent notice that this one corrects, and withdraws it."""
    with Attempt(actor, actions.PREPARED) as attempt:
        require_manager(actor)
        if not content.fund_codes:
            raise refusals.NO_FUNDS(field="funds")
        check_text(request_key, REQUEST_KEY_LIMIT, field="request_key", required=False)
        fund_ids = _fund_ids(actor, set(content.fund_codes))
        earlier = queries.get_notice(actor, revises) if revises else None
        earlier_ids = set(earlier.coverage.values_list("fund", flat=True)) if earlier else set()
        locked = attempt.lock_all(fund_ids | earlier_ids)
        # The firm's notices are numbered in one series, across funds.
        Firm.objects.select_for_update(no_key=True).get(pk=actor.firm_id)
        works = [work for work in locked if work.fund.pk in fund_ids]
        signatories = [_signatory(each) for each in content.signatories]
        record = _record(content, signatories)
        mine = Notice.objects.filter(prepared_by=actor, request_key=request_key)
        if request_key and (first := mine.first()):
            if first.digest != digest_of(record):
                raise KEY_REUSED()
            return first
        _check(actor, content, signatories, works)
        notice = _create(actor, works, content, signatories, digest_of(record), request_key)
        log_in_each(works, actions.PREPARED, notice, digest=notice.digest, content=record)
        if earlier:
            _retire(earlier, notice, [work for work in locked if work.fund.pk in earlier_ids])
        return notice


def send(*, actor: User, notice_id: UUID) -> Notice:
    return NOTICES.send(actor, notice_id)


def withdraw(*, actor: User, notice_id: UUID, reason: str) -> Notice:
    return NOTICES.withdraw(actor, notice_id, reason)


def _fund_ids(actor: User, codes: set[str]) -> set[int]:
    found = set(visible_funds(actor).filter(code__in=codes).values_list("pk", flat=True))
    if len(found) < len(codes):
        raise NOT_FOUND()
    return found


def _signatory(appointment: Appointment) -> Signatory:
    return Signatory(
        user=appointment.user,
        name=appointment.user.name,
        roles=[role for role in SigningRole if role in appointment.roles],
        kinds=[kind for kind in SIGNED_KINDS if kind in appointment.kinds],
        limit=appointment.limit,
        specimen=appointment.specimen,
    )


def _check(
    actor: User, content: NoticeContent, signatories: list[Signatory], works: list[FundWork]
) -> None:
    for user in (each.user for each in signatories):
        if user.firm_id != actor.firm_id or not (user.is_manager_staff and user.is_active):
            raise refusals.NOT_STAFF(field="signatories", person=user.username)
    specimens = [content.seal, *(each.specimen for each in signatories)]
    if any(specimen.content_type not in PICTURES for specimen in specimens):
        raise refusals.NOT_A_PICTURE()
    signers = [each.as_signer() for each in signatories]
    rules.check_signers(signers)
    rules.check_tiers(content.tiers, signers)
    rules.check_contacts(content.phones, content.emails)
    content.check_paper(works)


def _record(content: NoticeContent, signatories: list[Signatory]) -> Figures:
    """The content as it is hashed and logged, with files standing as their hashes."""
    return {
        "funds": sorted(set(content.fund_codes)),
        **content.paper_record,
        "signatories": [
            {
                "user": each.user.username,
                "name": each.name,
                "roles": each.roles,
                "kinds": each.kinds,
                "limit": each.limit,
                "specimen": each.specimen.sha256,
            }
            for each in signatories
        ],
        "tiers": [asdict(tier) for tier in content.tiers],
        "phones": content.phones,
        "emails": content.emails,
        "seal": content.seal.sha256,
    }


def _create(
    actor: User,
    works: list[FundWork],
    content: NoticeContent,
    signatories: list[Signatory],
    digest: str,
    request_key: str,
) -> Notice:
    manager = works[0].fund.manager
    notice = Notice.objects.create(
        manager=manager,
        number=f"{manager.code}-SQ{manager.notices.count() + 1:04d}",
        digest=digest,
        state=NoticeState.PREPARED,
        signing_rule=plain([asdict(tier) for tier in content.tiers]),
        phones=list(content.phones),
        emails=list(content.emails),
        seal=content.seal,
        request_key=request_key,
        prepared_by=actor,
        prepared_at=works[0].now,
        **content.paper_fields,
    )
    Coverage.objects.bulk_create(Coverage(notice=notice, fund=work.fund) for work in works)
    for signatory in signatories:
        signatory.notice = notice
    Signatory.objects.bulk_create(signatories)
    return notice


def _retire(earlier: Notice, replacement: Notice, works: list[FundWork]) -> None:
    earlier.refresh_from_db()
    if earlier.state != NoticeState.PREPARED:
        raise refusals.NOT_AT_THIS_STEP()
    earlier.state = NoticeState.WITHDRAWN
    earlier.save()
    log_in_each(works, actions.REVISED, earlier, notice=replacement.number)
