"""What awaits a person besides instructions to sign or pay. Each source yields its own lines."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _

from accounting.queries import fee_payees, fees_owed, valuations
from accounting.rules.fees import Month
from accounting.services.fees import name_of
from authorizations import queries as notices
from authorizations.queries import standing
from banking.queries import payment_files, reconciliation
from common import clock, wording
from common.money import format_amount
from common.paging import first_few_of, has_any
from funds.models import User
from funds.queries import funds_of
from instructions.queries import queues
from ledger import queries as ledger
from portal.views import waiting_settlement
from supervision import queries as supervision
from supervision.models import Consent, Deposit, Entry, Listing
from supervision.queries import corrections, entries

MOST_OF_A_SORT = 8
_AWAITING_ENTRIES: dict[type[Entry], Callable[[User], QuerySet[Any]]] = {
    model: partial(entries.awaiting, model) for model in (Consent, Listing, Deposit)
}


@dataclass(frozen=True)
class Waiting:
    title: str
    detail: str
    address: str

    @property
    def parts(self) -> list[str]:
        """A narrow column breaks the detail between these, not inside a date."""
        return self.detail.split(" · ")


def _notices(actor: User) -> Iterator[Waiting]:
    if not has_any(notices.undecided_in_funds, actor):
        return
    for notice in notices.undecided_notices(actor)[:MOST_OF_A_SORT]:
        title = f"{_('Authorization notice')} · {notice.get_state_display()}"
        yield Waiting(title, notice.number, reverse("notices:detail", args=[notice.pk]))


def _standing_authorities(actor: User) -> Iterator[Waiting]:
    if not has_any(standing.undecided_in_funds, actor):
        return
    for each in standing.undecided(actor)[:MOST_OF_A_SORT]:
        title = f"{_('Standing authority')} · {each.get_state_display()}"
        yield Waiting(title, each.fund.name, reverse("notices:standing:detail", args=[each.pk]))


def _originals(actor: User) -> Iterator[Waiting]:
    if not has_any(notices.lacking_originals_in_funds, actor):
        return
    for notice in notices.awaiting_originals(actor)[:MOST_OF_A_SORT]:
        title = _("Paper original due by %(date)s") % {"date": notice.original_due_date}
        yield Waiting(title, notice.number, reverse("notices:detail", args=[notice.pk]))


def _cash(actor: User) -> Iterator[Waiting]:
    for request in first_few_of(MOST_OF_A_SORT, ledger.pending_requests, actor):
        fund = request.account.fund
        title = f"{request.get_kind_display()} {format_amount(request.amount)}"
        detail = f"{fund.name} · {request.get_state_display()}"
        yield Waiting(title, detail, reverse("fund_cash", args=[fund.code]))


def _payees(actor: User) -> Iterator[Waiting]:
    for payee in first_few_of(MOST_OF_A_SORT, supervision.proposed_payees, actor):
        address = reverse("fund_payees", args=[payee.fund.code])
        yield Waiting(_("A new payee to confirm"), f"{payee.fund.name} · {payee}", address)


def _supervision(actor: User) -> Iterator[Waiting]:
    titles: dict[type[Entry], str] = {
        Consent: _("A request for consent to decide"),
        Listing: _("A change of list to confirm"),
        Deposit: _("A change of deposit to confirm"),
    }
    for model, title in titles.items():
        for entry in first_few_of(MOST_OF_A_SORT, _AWAITING_ENTRIES[model], actor):
            yield Waiting(title, f"{entry.fund.name} · {entry}", entry.get_absolute_url())


def _corrections(actor: User) -> Iterator[Waiting]:
    for each in first_few_of(MOST_OF_A_SORT, corrections.awaiting, actor, clock.today()):
        to_report = each.report_due and each.side == actor.firm.kind
        state = _("To be reported") if to_report else each.get_state_display()
        yield Waiting(f"{_('Correction notices')} · {state}", str(each), each.get_absolute_url())


def _declarations(actor: User) -> Iterator[Waiting]:
    for instruction in first_few_of(MOST_OF_A_SORT, queues.with_declarations, actor):
        address = reverse("instructions:detail", args=[instruction.pk])
        yield Waiting(_("A declaration to decide"), instruction.number, address)


def _bank_exceptions(actor: User) -> Iterator[Waiting]:
    for incident in first_few_of(MOST_OF_A_SORT, payment_files.open_incidents, actor):
        address = reverse("banking:exception", args=[incident.pk])
        yield Waiting(incident.get_oddity_display(), str(incident), address)


def _settlement(actor: User) -> Iterator[Waiting]:
    return (Waiting(*line) for line in waiting_settlement.lines(actor, MOST_OF_A_SORT))


def _breaks(actor: User) -> Iterator[Waiting]:
    if not has_any(reconciliation.breaks, actor):
        return
    for code, name, count in reconciliation.break_counts(actor)[:MOST_OF_A_SORT]:
        title = _("Breaks to resolve: %(count)s") % {"count": count}
        yield Waiting(title, name, reverse("reconciliation:fund", args=[code]))


def _days_to_sign_off(actor: User) -> Iterator[Waiting]:
    for day in first_few_of(MOST_OF_A_SORT, reconciliation.days_to_sign, actor):
        detail = f"{day.account.fund.name} · {day.date}"
        yield Waiting(_("A day to sign off"), detail, day.get_absolute_url())


def _valuations(actor: User) -> Iterator[Waiting]:
    for each in first_few_of(MOST_OF_A_SORT, valuations.awaiting, actor):
        title = f"{_('Net asset values')} · {each.get_state_display()}"
        yield Waiting(title, f"{each.fund.name} · {each.date}", each.get_absolute_url())


def _fee_payees(actor: User) -> Iterator[Waiting]:
    for each in first_few_of(MOST_OF_A_SORT, fee_payees.proposed, actor):
        detail = f"{each.fund.name} · {name_of(each.fee)}"
        yield Waiting(_("A fee payee to confirm"), detail, each.get_absolute_url())


def _fees(actor: User) -> Iterator[Waiting]:
    owed = fees_owed.unsent(funds_of(actor), Month.of(clock.today()) - 1)
    for each in [each.statement for each in owed if not each.statement.claim][:MOST_OF_A_SORT]:
        fund, title = each.book.fund, f"{name_of(each.fee)} · {wording.label(each.progress)}"
        address = reverse("accounting:fee_statement", args=[fund.code, each.month, each.fee.key])
        yield Waiting(title, f"{fund.name} · {each.month}", address)


Source = Callable[[User], Iterator[Waiting]]
_FOR_STAFF: list[Source] = [
    _settlement,
    _corrections,
    _notices,
    _standing_authorities,
    _originals,
    _days_to_sign_off,
    _valuations,
    _fees,
]
_FOR_OPERATORS: list[Source] = [
    _bank_exceptions,
    _declarations,
    _settlement,
    _cash,
    _payees,
    _fee_payees,
    _valuations,
    _supervision,
    _corrections,
    _notices,
    _standing_authorities,
    _originals,
    _breaks,
    _days_to_sign_off,
]


def also_waiting(actor: User) -> list[Waiting]:
    sources = _FOR_OPERATORS if actor.is_operator else _FOR_STAFF
    return [line for source in sources for line in source(actor)]
