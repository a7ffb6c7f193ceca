"""Money that a locked fund is waiting for. Callers decide who may expect or cancel it.

A receipt fulfils one expectation at most, on the same account and of exactly the same amount.
It must quote the expectation's reference, or else arrive on or after the day that it is due.
"""

from datetime import datetime
from decimal import Decimal

from common.business_time import business_date, start_of
from common.money import check_amount
from common.refusals import KEY_REUSED
from common.text import REFERENCE_LIMIT, check_text
from funds.services.work import FundWork
from ledger import actions, queries, refusals
from ledger.models import NOTE_LIMIT, Entry, ExpectedReceipt
from ledger.rules import EntryKind, is_awaited, names


def expect_receipt(
    work: FundWork,
    *,
    source: str,
    amount: Decimal,
    due_at: datetime,
    reference: str,
    description: str = "",
    account: str = "",
) -> ExpectedReceipt:
    """Asking again with the same source and content gives the first; to change it, cancel it."""
    check_text(reference, REFERENCE_LIMIT, field="reference")
    check_text(description, NOTE_LIMIT, field="description", required=False)
    content = {"amount": check_amount(amount), "due_at": due_at, "reference": reference}
    expected, created = ExpectedReceipt.objects.get_or_create(
        account=queries.pick_account(work.fund.accounts.all(), account),
        source=source,
        cancelled_at=None,
        defaults={**content, "description": description, "created_at": work.now},
    )
    if created:
        work.log_automatic(actions.RECEIPT_EXPECTED, expected, **content)
        _claim_earlier_receipt(work, expected)
    elif any(getattr(expected, name) != value for name, value in content.items()):
        raise KEY_REUSED()
    return expected


def cancel(work: FundWork, *, source: str) -> None:
    """Does nothing if nothing is expected from this source. Refused once the money is in."""
    standing = ExpectedReceipt.objects.filter(account__fund=work.fund, cancelled_at=None)
    for expected in standing.filter(source=source):
        if expected.entry_id:
            raise refusals.ALREADY_RECEIVED(reference=expected.reference)
        expected.cancelled_at = work.now
        expected.save(update_fields=["cancelled_at"])
        work.log(actions.EXPECTED_CANCELLED, expected, **_figures(expected))


def fulfil(work: FundWork, entry: Entry) -> None:
    """Give a receipt that was just posted to the expectation that it fits best, if any."""
    waiting = queries.open_expected().filter(account=entry.account_id, amount=entry.amount)
    if fitting := [expected for expected in waiting if _fits(expected, entry)]:
        _receive(work, max(fitting, key=lambda expected: _quotes(entry, expected)), entry)


def _claim_earlier_receipt(work: FundWork, expected: ExpectedReceipt) -> None:
    """The money can be booked before anybody says that it is expected."""
    receipts = expected.account.entries.filter(
        kind=EntryKind.RECEIPT,
        amount=expected.amount,
        fulfils=None,
        at__gte=start_of(min(work.today, business_date(expected.due_at))),
    )
    if fitting := [entry for entry in receipts.order_by("pk") if _fits(expected, entry)]:
        _receive(work, expected, max(fitting, key=lambda entry: _quotes(entry, expected)))


def _fits(expected: ExpectedReceipt, entry: Entry) -> bool:
    return is_awaited(expected.reference, expected.due_at, _text(entry), business_date(entry.at))


def _quotes(entry: Entry, expected: ExpectedReceipt) -> bool:
    return names(expected.reference, _text(entry))


def _text(entry: Entry) -> str:
    return f"{entry.reference} {entry.description}"


def _receive(work: FundWork, expected: ExpectedReceipt, entry: Entry) -> None:
    expected.entry = entry
    expected.save(update_fields=["entry"])
    work.log_automatic(
        actions.EXPECTED_RECEIVED, expected, **_figures(expected), voucher=entry.reference
    )


def _figures(expected: ExpectedReceipt) -> dict[str, object]:
    return {"amount": expected.amount, "reference": expected.reference}
