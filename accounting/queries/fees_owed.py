"""The fees that the portal is to see paid, across funds: those with a confirmed payee."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from accounting.models import FeePayee
from accounting.queries import fee_payees
from accounting.queries.fee_statements import SPENT, Statement, fee_books
from accounting.rules.fees import LOOK_BACK, Fee, Month
from funds.models import Fund
from funds.rules.vocabulary import Kind
from instructions.models import Instruction
from instructions.queries.forecast import Flow
from instructions.rules.states import UNPAID, State

_WITH_CUSTODIAN = (*UNPAID, *SPENT)
_SENT = (State.SIGNING, *_WITH_CUSTODIAN)


@dataclass(frozen=True)
class Owed:
    payee: FeePayee
    statement: Statement  # without the adjustments that it may carry


def unsent(funds: Iterable[Fund], last: Month) -> list[Owed]:
    """Up to that month, those for which nothing more than a draft is under way."""
    return _without(_SENT, funds, last)


def unpaid(funds: Iterable[Fund], last: Month) -> list[Owed]:
    return _without(SPENT, funds, last)


def _without(states: Collection[State], funds: Iterable[Fund], last: Month) -> list[Owed]:
    """Values are fetched only for the funds and months that are left, which are usually none."""
    if not (payees := fee_payees.in_force_by_fee([fund.pk for fund in funds])):
        return []
    earliest = last - LOOK_BACK
    rows = Instruction.objects.filter(
        fund__in={payee.fund_id for payee in payees},
        kind=Kind.FEE,
        state__in=states,
        fee_month__gte=str(earliest),
    ).values_list("fund", "fee_month", "fee_type", "share_class")
    taken = {(fund_id, month, Fee.named(*fee)) for fund_id, month, *fee in rows}
    left = [
        (payee, month)
        for payee in payees
        for month in max(Month.parse(payee.first_month), earliest).through(last)
        if (payee.fund_id, str(month), payee.fee) not in taken
    ]
    if not left:
        return []
    since = min(month for _payee, month in left)
    books = fee_books(list({payee.fund for payee, _month in left}), since=since)
    owed = [Owed(payee, books[payee.fund_id].statement(payee.fee, month)) for payee, month in left]
    return [each for each in owed if each.statement.accrual and each.statement.accrued != 0]


def flows(funds: Sequence[Fund], today: date, last_date: date) -> Iterator[Flow]:
    """For the cash forecast, which counts by itself an instruction that its reader may see."""
    for owed in _without(_WITH_CUSTODIAN, funds, Month.of(last_date) - 1):
        statement, draft = owed.statement, owed.statement.claim
        if not (statement.accrual and statement.window):
            continue
        day = draft.payment_date if draft else statement.window.first
        amount = draft.amount if draft else statement.accrual.estimate
        if amount and day <= last_date:
            yield Flow(
                fund_id=owed.payee.fund_id,
                date=day,
                amount=-amount,
                kind=Kind.FEE,
                stands_in=draft is not None and draft.state == State.SIGNING,
            )
