"""The checks on a fee instruction, whoever wrote it. Each finds one thing and writes nothing."""

from accounting.queries.fee_statements import FeeBook, Statement, fee_book, paid_by
from accounting.rules import fee_findings as findings
from accounting.rules.fees import payment_window
from funds.rules.vocabulary import Kind
from instructions.models import Instruction
from instructions.rules.findings import Result
from instructions.rules.states import State
from instructions.services.checks import Facts


def _book(facts: Facts) -> FeeBook:
    return fee_book(facts.work.fund)


def _statement(instruction: Instruction, facts: Facts) -> Statement:
    return facts.once(_book).statement(*paid_by(instruction))


def accrual(instruction: Instruction, facts: Facts) -> Result | None:
    if instruction.kind != Kind.FEE:
        return None
    statement = _statement(instruction, facts)
    # Nobody may accept this: "c" would otherwise pay class C's fee a second time.
    if not statement.fee.is_well_named:
        return findings.UNKNOWN_CLASS(share_class=instruction.share_class)
    month = str(statement.month)
    if rival := _ahead_of(instruction, statement, facts):
        finding = findings.PAID if rival.state == State.EXECUTED else findings.CLAIMED
        return finding(number=rival.number, month=month)
    if (due := statement.due) is None:
        return findings.UNCHECKED(cause=statement.obstacle)
    # A paid instruction's `carried_amount` is the record of the adjustments that it settled.
    sums = {
        "month": month,
        "accrued_amount": statement.accrued,
        "carried_amount": statement.carried,
    }
    if difference := instruction.amount - due:
        return findings.MISMATCH(cause=None, due_amount=due, difference_amount=difference, **sums)
    if statement.predates_portal:
        return findings.BEFORE_FIRST_MONTH(cause=None, **sums)
    if differing := statement.differing_dates:
        return findings.ON_DIFFERING_VALUES(cause=None, date=differing, **sums)
    terms, day = instruction.terms_version.terms, instruction.payment_date
    window = payment_window(statement.month, terms, facts.work.calendar_for(terms))
    if not (window and window.first <= day <= window.last):
        days = terms.fee_payment_days
        return findings.OUTSIDE_WINDOW(cause=None, payment_date=day, days=days, **sums)
    if disputed := statement.disputed_dates:
        return findings.ON_DISPUTED_VALUES(cause=None, date=disputed, **sums)
    return (findings.AS_ADJUSTED if statement.carried else findings.AS_ACCRUED)(cause=None, **sums)


def _ahead_of(instruction: Instruction, statement: Statement, facts: Facts) -> Instruction | None:
    """Of all that ask for one month's fee, only the first may be paid."""
    if statement.payment:
        return statement.payment
    asking = [i for i in statement.instructions if i.is_unpaid and i.pk not in facts.rejected]
    first = min(
        asking,
        key=lambda each: (each.state != State.VERIFIED, each.lodged_at, each.sequence),
        default=instruction,
    )
    # An amendment already waits for its original, and the two are never both paid.
    return None if first.lineage == instruction.lineage else first


def payee(instruction: Instruction, facts: Facts) -> Result | None:
    if instruction.kind != Kind.FEE:
        return None
    statement = _statement(instruction, facts)
    if (agreed := statement.payee) is None:
        # One person can end a payee, which must not lift the hold on a payment to another.
        return findings.PAYEE_ENDED() if statement.fee in statement.book.first_months else None
    if agreed.payee.payee.destination == instruction.payee.destination:
        return findings.AGREED_PAYEE()
    return findings.OTHER_PAYEE(payee_name=agreed.payee.payee_name)
