"""What net settlement and dividends add to a person's waiting list."""

from collections.abc import Iterator

from django.urls import reverse
from django.utils.translation import gettext as _

from accounting.queries import dividends, settlement
from common import clock
from common.money import format_amount
from common.paging import first_few_of, has_any
from funds.models import User
from funds.queries import visible_funds

Line = tuple[str, str, str]  # title, detail, address


def lines(actor: User, most: int) -> Iterator[Line]:
    yield from _outstanding(actor, most)
    if actor.is_operator:
        for account in first_few_of(most, settlement.proposed_accounts, actor):
            title = _("A clearing account awaits confirmation")
            yield title, account.fund.name, account.get_absolute_url()
    else:
        yield from _figures(actor, most)
    for dividend in first_few_of(most, dividends.awaiting, actor):
        title = f"{_('Dividends')} · {dividend.get_state_display()}"
        yield title, dividend.fund.name, dividend.get_absolute_url()


def _outstanding(actor: User, most: int) -> Iterator[Line]:
    for row in first_few_of(most, settlement.outstanding, actor, clock.today()):
        payable, receivable = _("Net redemption to pay"), _("Net subscription to receive")
        title = f"{payable if row.net < 0 else receivable} {format_amount(row.amount)}"
        yield title, f"{row.fund.name} · {row.date}", row.get_absolute_url()


def _figures(actor: User, most: int) -> Iterator[Line]:
    if not has_any(settlement.visible_accounts, actor):
        return
    accounts = settlement.accounts_in_force().filter(fund__in=visible_funds(actor))
    for feed, unsent in list(settlement.unsent_figures(accounts, clock.today()))[:most]:
        fund, day = feed.account.fund, min(unsent)
        address = reverse(
            "accounting:registrar_figures", args=[fund.code], query={"trade_date": day}
        )
        yield _("Send the registrar's figures for %(date)s") % {"date": day}, fund.name, address
