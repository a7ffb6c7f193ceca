from typing import Any, TypeVar, cast
from uuid import UUID

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from common.forms import AmountField, DateField, EnumField, Form, InstantField, TextField
from common.text import NAME_LIMIT, REASON_LIMIT, REFERENCE_LIMIT
from supervision.models import Entry, Payee
from supervision.queries.entries import in_force_at
from supervision.rules.caps import DepositType
from supervision.rules.lists import MOST_AT_ONCE, ListKind

Dated = TypeVar("Dated", bound=Entry | Payee)


class HistoryForm(Form):
    q = TextField(NAME_LIMIT, required=False, label=_("Name contains"))
    at = InstantField(required=False, label=_("As it stood at"))
    removed = forms.BooleanField(required=False, label=_("Include what has been removed"))

    def narrow(self, rows: QuerySet[Dated], name: str = "name") -> QuerySet[Dated]:
        if not self.is_valid():
            return rows.none()
        rows = rows.filter(**{f"{name}__icontains": self.cleaned_data["q"]})
        if moment := self.cleaned_data["at"]:
            return in_force_at(rows, moment)
        if self.cleaned_data["removed"]:
            return rows.exclude(confirmed_at=None, removed_at=None)
        return rows.filter(confirmed_at__isnull=False, removed_at=None)


class EveryFundField(forms.BooleanField):
    def __init__(self) -> None:
        super().__init__(required=False, label=_("Propose it for every fund that we manage"))


class NameForm(Form):
    name = TextField(NAME_LIMIT, label=_("Full name of the institution"))
    licensed = forms.BooleanField(required=False, label=_("It holds a fund custody licence"))
    every_fund = EveryFundField()

    def __init__(self, list_kind: ListKind, *args: Any) -> None:
        super().__init__(*args)
        if list_kind is not ListKind.DEPOSIT_BANK:
            del self.fields["licensed"]


class DepositForm(Form):
    name = TextField(
        NAME_LIMIT,
        label=_("Deposit bank"),
        help_text=_("As the fund's list names it."),
        widget=forms.TextInput({"list": "deposit-banks", "autocomplete": "off"}),
    )
    deposit_type = EnumField(DepositType, blank=_("Choose…"), label=_("Type of deposit"))
    amount = AmountField(label=_("Amount"))
    placed_date = DateField(label=_("Placed on"))
    maturity_date = DateField(required=False, label=_("Maturity date"))
    reference = TextField(REFERENCE_LIMIT, label=_("Number of the deposit confirmation"))


class ConsentForm(Form):
    name = forms.ChoiceField(label=_("Related party"))
    amount = AmountField(label=_("Most to be paid in all"))
    last_date = DateField(label=_("Last payment date"))
    purpose = TextField(REASON_LIMIT, lines=True, label=_("The deal, and why it is fair"))

    def __init__(self, parties: list[str], *args: Any) -> None:
        super().__init__(*args)
        offered = [("", _("Choose…")), *((name, name) for name in parties)]
        cast(forms.ChoiceField, self.fields["name"]).choices = offered


class StepForm(Form):
    """A step on one entry. A page has many, so each has ids of its own."""

    step = TextField(20, widget=forms.HiddenInput)
    entry = forms.UUIDField(widget=forms.HiddenInput)
    reason = TextField(REASON_LIMIT, lines=True, label=_("Reason"))

    def __init__(self, data: Any = None, *, step: str, entry_id: object, reasoned: bool) -> None:
        initial = {"step": step, "entry": entry_id}
        super().__init__(data, initial=initial, auto_id=f"{step}-{entry_id}-%s")
        if not reasoned:
            del self.fields["reason"]


class ConfirmAllForm(Form):
    """It names what the page showed, so that nothing proposed since is confirmed unseen."""

    step = TextField(20, widget=forms.HiddenInput, initial="confirm_all")
    entries = TextField(37 * MOST_AT_ONCE, widget=forms.HiddenInput)

    @classmethod
    def of(cls, ids: list[UUID]) -> "ConfirmAllForm | None":
        return (
            cls(initial={"entries": " ".join(map(str, ids[:MOST_AT_ONCE]))})
            if len(ids) > 1
            else None
        )

    def clean_entries(self) -> list[UUID]:
        return [forms.UUIDField().clean(each) for each in self.cleaned_data["entries"].split()]
