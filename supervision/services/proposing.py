"""Proposing a name for a list, a deposit for the register, or a consent."""

from collections.abc import Collection, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from common.money import check_amount
from common.refusals import NOT_FOUND
from common.text import REFERENCE_LIMIT, check_reason, check_text
from funds.models import User
from funds.queries import get_fund, visible_funds
from funds.services.work import Attempt, FundWork, require_role
from supervision import actions, refusals
from supervision.models import Consent, Deposit, Listing
from supervision.rules.caps import DepositType, check_maturity
from supervision.rules.lists import ListKind, Party, check_name, name_key


def propose_names(
    *, actor: User, fund_codes: Collection[str], parties: Sequence[Party]
) -> list[Listing]:
    """For each of the funds. Names already there are passed over; it is refused if none is new."""
    with Attempt(actor, actions.LISTING.proposed) as attempt:
        funds = visible_funds(actor).filter(code__in=fund_codes)
        fund_ids = list(funds.values_list("pk", flat=True))
        if not fund_ids or len(fund_ids) != len(set(fund_codes)):
            raise NOT_FOUND()
        works = {work.fund.pk: work for work in attempt.lock_all(fund_ids)}
        require_role(actor, *Listing.PROPOSERS)
        refusals.check_how_many(len(parties))
        for party in parties:
            party.check()
        wanted = {party.identity: party for party in parties}
        present = Listing.objects.filter(
            fund__in=fund_ids, removed_at=None, key__in=[key for _kind, key in wanted]
        )
        listed = set(present.values_list("fund", "list_kind", "key"))
        new = [
            Listing(**_proposal(work, party.name), list_kind=kind, licensed=party.licensed)
            for work in works.values()
            for (kind, key), party in wanted.items()
            if (work.fund.pk, kind, key) not in listed
        ]
        if not new:
            raise refusals.ALREADY_ON_LIST(field="name")
        for listing in Listing.objects.bulk_create(new, batch_size=1000):
            works[listing.fund_id].log(actions.LISTING.proposed, listing, **listing.record)
        # A related party holds a payment from the moment that the manager declares it.
        for fund_id in {each.fund_id for each in new if each.list_kind == ListKind.RELATED_PARTY}:
            works[fund_id].request_review()
        return new


def enter_deposit(
    *,
    actor: User,
    fund_code: str,
    name: str,
    amount: Decimal,
    deposit_type: DepositType,
    placed_date: date,
    reference: str,
    maturity_date: date | None = None,
) -> Deposit:
    """One that was placed without an instruction in the portal."""
    with Attempt(actor, actions.DEPOSIT.proposed) as attempt:
        work = attempt.lock(get_fund(actor, fund_code).pk)
        require_role(actor, *Deposit.PROPOSERS)
        check_name(name)
        check_text(reference, REFERENCE_LIMIT, field="reference")
        if placed_date > work.today:
            raise refusals.NOT_YET_PLACED(field="placed_date")
        check_maturity(placed_date, maturity_date)
        if work.fund.deposits.filter(key=name_key(name), reference=reference, removed_at=None):
            raise refusals.ALREADY_ENTERED(field="reference")
        deposit = Deposit.objects.create(
            **_proposal(work, name),
            amount=check_amount(amount),
            deposit_type=deposit_type,
            placed_date=placed_date,
            maturity_date=maturity_date,
            reference=reference,
        )
        work.log(actions.DEPOSIT.proposed, deposit, **deposit.record)
        return deposit


def ask_consent(
    *, actor: User, fund_code: str, name: str, amount: Decimal, last_date: date, purpose: str
) -> Consent:
    with Attempt(actor, actions.CONSENT.proposed) as attempt:
        work = attempt.lock(get_fund(actor, fund_code).pk)
        require_role(actor, *Consent.PROPOSERS)
        check_name(name)
        check_reason(purpose, field="purpose")
        if last_date < work.today:
            raise refusals.DAY_PASSED(field="last_date", date=last_date)
        named = {"key": name_key(name), "removed_at": None}
        if not work.fund.listings.filter(list_kind=ListKind.RELATED_PARTY, **named):
            raise refusals.NOT_RELATED(field="name")
        asked = {"amount": check_amount(amount), "last_date": last_date, "purpose": purpose}
        if work.fund.consents.filter(**named, **asked):
            raise refusals.ALREADY_ASKED()
        consent = Consent.objects.create(**_proposal(work, name), **asked)
        work.log(actions.CONSENT.proposed, consent, **consent.record)
        return consent


def _proposal(work: FundWork, name: str) -> dict[str, Any]:
    named = {"name": name, "key": name_key(name)}
    return {**named, "fund": work.fund, "proposed_by": work.actor, "proposed_at": work.now}
