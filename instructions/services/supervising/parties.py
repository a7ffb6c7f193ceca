"""The supervision checks that look at one instruction alone."""

from common.business_time import business_date
from funds.rules.terms import OffList
from funds.rules.vocabulary import Kind
from instructions.models import Instruction
from instructions.rules import supervision_findings as found
from instructions.rules.findings import Result
from instructions.rules.states import KEYED_BY_CUSTODIAN
from instructions.services.checks import Facts
from instructions.services.supervising import shared
from supervision.models import Listing
from supervision.rules.lists import ListKind, name_key


def counterparty(instruction: Instruction, facts: Facts) -> Result | None:
    if instruction.kind != Kind.INTERBANK:
        return None
    lists, name = facts.once(shared.lists), shared.party_of(instruction)
    kind, key = ListKind.COUNTERPARTY, name_key(name)
    if not lists.ever_confirmed(kind):
        return found.NO_COUNTERPARTIES(list_kind=kind, name=name)
    if lists.in_force(kind, key):
        return found.COUNTERPARTY_LISTED(name=name)
    for listing in reversed(lists.history(kind, key)):
        if result := _struck_while_listed(instruction, listing):
            return result
    blocks = instruction.terms_version.terms.counterparty_off_list is OffList.BLOCKS
    return (found.COUNTERPARTY_BLOCKED if blocks else found.COUNTERPARTY_REMINDER)(name=name)


def _struck_while_listed(instruction: Instruction, listing: Listing) -> Result | None:
    if not (listing.confirmed_at and listing.removed_at):
        return None
    struck, last_day = instruction.trade_date, business_date(listing.removed_at)
    if struck and not business_date(listing.confirmed_at) <= struck <= last_day:
        return None
    # On the day of the removal, only the instruction's own arrival shows which came first.
    if struck and (struck < last_day or instruction.lodged_at < listing.removed_at):
        return found.STRUCK_WHILE_LISTED(
            name=listing.name, removed_at=listing.removed_at, date=struck
        )
    return found.WHEN_STRUCK(name=listing.name, removed_at=listing.removed_at)


def deposit_bank(instruction: Instruction, facts: Facts) -> Result | None:
    if instruction.kind != Kind.DEPOSIT:
        return None
    lists, name, kind = (
        facts.once(shared.lists),
        shared.party_of(instruction),
        ListKind.DEPOSIT_BANK,
    )
    if not lists.ever_confirmed(kind):
        return found.NO_BANKS(list_kind=kind, name=name)
    if lists.in_force(kind, name_key(name)):
        return found.BANK_LISTED(name=name)
    blocks = instruction.terms_version.terms.deposit_bank_off_list is OffList.BLOCKS
    return (found.BANK_BLOCKED if blocks else found.BANK_REMINDER)(name=name)


def deal_ticket(instruction: Instruction, facts: Facts) -> Result | None:
    if instruction.kind != Kind.INTERBANK:
        return None
    # On paper, the first attachment is the scan of the instruction itself.
    files = instruction.attachments[instruction.channel in KEYED_BY_CUSTODIAN :]
    return found.TICKET_ATTACHED(files=[f["name"] for f in files]) if files else found.NO_TICKET()


def ipo_assets(instruction: Instruction, facts: Facts) -> Result | None:
    if instruction.kind != Kind.IPO:
        return None
    assets, amount = facts.once(shared.valuations)(instruction.payment_date), instruction.amount
    if assets is None:
        return found.NO_TOTAL_ASSETS(date=instruction.payment_date)
    if amount <= assets.total:
        return found.WITHIN_ASSETS(amount=amount, total_amount=assets.total, date=assets.date)
    return found.ABOVE_ASSETS(
        amount=amount,
        excess_amount=amount - assets.total,
        total_amount=assets.total,
        date=assets.date,
    )
