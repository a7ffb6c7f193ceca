"""A fund's lists, consents and deposits."""

from collections.abc import Sequence
from typing import Any

from django.db.models import QuerySet
from django.http import QueryDict
from django.utils.translation import gettext as _

from common import clock, wording
from common.exports import Column
from common.forms import Form
from common.refusals import NOT_FOUND
from funds.models import Fund, User
from funds.queries import visible_funds
from funds.rules.terms import OffList
from supervision.figures import assets_before
from supervision.forms.entries import ConsentForm, DepositForm, NameForm
from supervision.models import Consent, Deposit, Listing
from supervision.queries.usage import usage_of_caps
from supervision.rules.caps import DepositType
from supervision.rules.lists import ListKind, Party
from supervision.services import proposing
from supervision.views.base import EntriesPage


def list_named(name: str) -> ListKind:
    if name not in tuple(ListKind):
        raise NOT_FOUND()
    return ListKind(name)


def chosen_funds(actor: User, fund: Fund, *, every_fund: bool) -> list[str]:
    return list(visible_funds(actor).values_list("code", flat=True)) if every_fund else [fund.code]


def _names_on(fund: Fund, kind: ListKind) -> list[str]:
    listed = fund.listings.filter(list_kind=kind, removed_at=None)
    return list(listed.order_by("key").values_list("name", flat=True))


class ListPage(EntriesPage):
    model = Listing
    template_name = "supervision/list.html"

    @property
    def kind(self) -> ListKind:
        return list_named(self.kwargs.get("kind", ListKind.COUNTERPARTY))

    def title(self) -> str:
        return wording.label(self.kind)

    def rows(self) -> QuerySet[Listing]:
        return super().rows().filter(list_kind=self.kind)

    def columns(self) -> Sequence[Column]:
        licence = [Column(_("Custody licence"), "licensed")] * (self.kind is ListKind.DEPOSIT_BANK)
        return [Column(_("Institution name"), "name", 40), *licence]

    def new_form(self, data: QueryDict | None) -> Form:
        return NameForm(self.kind, data)

    def propose(self, **values: Any) -> None:
        actor = self.request.user
        codes = chosen_funds(actor, self.fund, every_fund=values.pop("every_fund"))
        proposing.propose_names(actor=actor, fund_codes=codes, parties=[Party(self.kind, **values)])

    def context(self) -> dict[str, Any]:
        return {"kind": self.kind, "kinds": list(ListKind), "explanation": self._explanation()}

    def _explanation(self) -> str:
        terms = self.fund.terms
        if self.kind is ListKind.RELATED_PARTY:
            return _("A payment to one of these is held until the custodian has consented to it.")
        is_bank = self.kind is ListKind.DEPOSIT_BANK
        effect = terms.deposit_bank_off_list if is_bank else terms.counterparty_off_list
        if effect is OffList.BLOCKS:
            return _("Under this fund's terms, a name that is not on this list blocks the payment.")
        return _("Under this fund's terms, an operator may accept a name that is not on this list.")


class ConsentsPage(EntriesPage):
    model = Consent
    template_name = "supervision/consents.html"

    def title(self) -> str:
        return _("Consents to related-party payments")

    def columns(self) -> Sequence[Column]:
        return [
            Column(_("Related party"), "name", 40),
            Column(_("Most to be paid in all"), "amount"),
            Column(_("Last payment date"), "last_date"),
            Column(_("The deal, and why it is fair"), "purpose", 50),
        ]

    def new_form(self, data: QueryDict | None) -> Form:
        return ConsentForm(_names_on(self.fund, ListKind.RELATED_PARTY), data)

    def propose(self, **values: Any) -> None:
        proposing.ask_consent(actor=self.request.user, fund_code=self.fund.code, **values)

    def context(self) -> dict[str, Any]:
        return {"kinds": list(ListKind)}


class DepositsPage(EntriesPage):
    model = Deposit
    template_name = "supervision/deposits.html"

    def title(self) -> str:
        return _("Deposit register")

    def columns(self) -> Sequence[Column]:
        return [
            Column(_("Deposit bank"), "name", 40),
            Column(_("Type of deposit"), lambda each: DepositType(each.deposit_type)),
            Column(_("Amount"), "amount"),
            Column(_("Placed on"), "placed_date"),
            Column(_("Maturity date"), "maturity_date"),
            Column(_("Number of the deposit confirmation"), "reference"),
        ]

    def new_form(self, data: QueryDict | None) -> Form:
        return DepositForm(data)

    def propose(self, **values: Any) -> None:
        proposing.enter_deposit(actor=self.request.user, fund_code=self.fund.code, **values)

    def context(self) -> dict[str, Any]:
        assets = assets_before(self.fund, today := clock.today())
        return {
            "assets": assets,
            "usage": usage_of_caps(self.fund, today, assets),
            "banks": _names_on(self.fund, ListKind.DEPOSIT_BANK),
        }
