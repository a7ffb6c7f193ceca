"""A payment that a statement shows has not failed: the manager would send it a second time."""

from decimal import Decimal

from django.db.models import Q

from banking.models import Item
from banking.rules import reconciliation_refusals as refusals
from banking.rules.matching import Line
from banking.rules.reconciliation import Origin
from banking.services.matching import as_line
from common.money import ZERO
from common.refusals import Refusal
from instructions.models import Instruction


def object_while_debited(instruction: Instruction) -> Refusal | None:
    """An explained debit counts too. One that was reversed, or matched by hand, does not."""
    names_it = Q(instruction=instruction) | Q(parts__contains=[[instruction.number]])
    fits_it = Q(
        instruction=None,
        amount__in=(-instruction.amount, instruction.amount),
        counterparty_account=instruction.payee_account,
        date__gte=instruction.payment_date,
    )
    unmatched = Item.objects.filter(account=instruction.account_id, origin=Origin.BANK, match=None)
    lines = [as_line(item) for item in unmatched.filter(names_it | fits_it).order_by("date")]
    if sum((_share(line, instruction) for line in lines), ZERO) >= 0:
        return None
    debit = next(line for line in lines if _share(line, instruction) < 0)
    return refusals.ALREADY_DEBITED(date=debit.date, amount=-_share(debit, instruction))


def _share(line: Line, instruction: Instruction) -> Decimal:
    """How much of the line is this payment, or its way back."""
    if line.looks_like_charge and line.amount != -instruction.amount:
        return ZERO
    return dict(line.parts).get(instruction.number, line.amount)
