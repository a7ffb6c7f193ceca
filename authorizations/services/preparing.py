"""The manager's side: one person prepares a notice and another sends it."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from datetime import date, datetime
from decimal import Decimal
from uuid import UUID

from authorizations import actions, queries, refusals
from authorizations.models import Coverage, Notice, Signatory
from authorizations.rules import content as rules
from authorizations.rules.authority import SigningRole, Tier
from authorizations.rules.content import UNDECIDED, NoticeState
from authorizations.rules.effect import effective_time
from authorizations.services.steps import lock_notice, log_in_each
from common.business_time import business_date
from common.digests import digest_of
from common.file_checks import PICTURES
from common.models import StoredFile
from common.phrases import Figures, plain
from common.refusals import KEY_REUSED, NOT_FOUND, SAME_PERSON
from common.text import NAME_LIMIT, check_reason, check_text
from funds.models import Firm, User
from funds.queries import visible_funds
from funds.rules.calendar import CALENDAR_UNKNOWN
from funds.rules.vocabulary import SIGNED_KINDS, Kind, Role
from funds.services.work import Attempt, FundWork, require_role

REQUEST_KEY_LIMIT = 200


@dataclass(frozen=True, kw_only=True)
class Appointment:
    user: User
    roles: Sequence[SigningRole]
    kinds: Sequence[Kind] = SIGNED_KINDS
    limit: Decimal | None = None
    specimen: StoredFile


@dataclass(frozen=True, kw_only=True)
class NoticeContent:
    fund_codes: Sequence[str]
    notice_date: date
    stated_at: datetime | None = None
    ends_at: datetime | None = None
    signatories: Sequence[Appointment]
    tiers: Sequence[Tier]
    phones: Sequence[str]
    emails: Sequence[str] = ()
    seal: StoredFile
    scan: StoredFile
    delegate: str = ""
    power_of_attorney: StoredFile | None = None


def prepare(
    *, actor: User, content: NoticeContent, request_key: str = "", revises: UUID | None = None
) -> Notice:
    """`revises` names an unsent notice that this one corrects, and withdraws it."""
    with Attempt(actor, actions.PREPARED) as attempt:
        _require_manager(actor)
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
    with Attempt(actor, actions.SENT) as attempt:
        _require_manager(actor)
        works, notice = lock_notice(attempt, notice_id, NoticeState.PREPARED)
        if notice.prepared_by_id == actor.pk:
            raise SAME_PERSON()
        _check_times(notice, works)
        notice.state, notice.sent_by, notice.sent_at = NoticeState.SENT, actor, works[0].now
        notice.save()
        log_in_each(works, actions.SENT, notice, digest=notice.digest)
        return notice


def withdraw(*, actor: User, notice_id: UUID, reason: str) -> Notice:
    with Attempt(actor, actions.WITHDRAWN) as attempt:
        _require_manager(actor)
        works, notice = lock_notice(attempt, notice_id, *UNDECIDED)
        check_reason(reason)
        notice.state, notice.closing_reason = NoticeState.WITHDRAWN, reason
        notice.save()
        log_in_each(works, actions.WITHDRAWN, notice, reason=reason)
        return notice


def _require_manager(actor: User) -> None:
    require_role(actor, Role.STAFF, Role.ADMIN)
    if not actor.at_manager:
        raise refusals.MANAGER_ONLY()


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
    check_text(content.delegate, NAME_LIMIT, field="delegate", required=False)
    if content.delegate and not content.power_of_attorney:
        raise refusals.ATTORNEY_REQUIRED(field="power_of_attorney")
    if content.power_of_attorney and not content.delegate.strip():
        raise refusals.DELEGATE_REQUIRED(field="delegate")
    _check_times(content, works)


def _check_times(notice: Notice | NoticeContent, works: list[FundWork]) -> None:
    """Refuse now what the custodian could not confirm even at once."""
    for work in works:
        soonest = effective_time(
            work.fund.terms.notice_effect,
            confirmed_at=work.now,
            stated_at=notice.stated_at,
            notice_date=notice.notice_date,
        )
        rules.check_end(notice.ends_at, soonest)
        if (year := business_date(soonest).year) not in works[0].years:
            field = "stated_at" if notice.stated_at else "notice_date"
            raise CALENDAR_UNKNOWN(field=field, year=year)


def _record(content: NoticeContent, signatories: list[Signatory]) -> Figures:
    """The content as it is hashed and logged, with files standing as their hashes."""
    attorney = content.power_of_attorney
    return {
        "funds": sorted(set(content.fund_codes)),
        "notice_date": content.notice_date,
        "stated_at": content.stated_at,
        "ends_at": content.ends_at,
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
        "scan": content.scan.sha256,
        "delegate": content.delegate,
        "power_of_attorney": attorney.sha256 if attorney else None,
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
        notice_date=content.notice_date,
        stated_at=content.stated_at,
        ends_at=content.ends_at,
        signing_rule=plain([asdict(tier) for tier in content.tiers]),
        phones=list(content.phones),
        emails=list(content.emails),
        seal=content.seal,
        scan=content.scan,
        delegate=content.delegate,
        power_of_attorney=content.power_of_attorney,
        request_key=request_key,
        prepared_by=actor,
        prepared_at=works[0].now,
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
