from typing import Any, cast

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from common import wording
from common.forms import DateField, EnumField, Form, TextField
from common.text import NAME_LIMIT
from funds.models import User
from funds.queries import funds_of
from funds.rules.vocabulary import Kind
from instructions.models import Instruction
from instructions.queries import lookup, search
from instructions.rules.states import UNPAID, State

_LOOKUPS = {
    "fund": "fund__code",
    "kind": "kind",
    "since": "payment_date__gte",
    "until": "payment_date__lte",
}
_WITH_CUSTODIAN = "with_custodian"


class SearchForm(Form):
    q = TextField(
        NAME_LIMIT,
        required=False,
        label=_("Number, payee or purpose"),
        widget=forms.SearchInput({"data-key": "/"}),
    )
    fund = forms.ChoiceField(required=False, label=_("Fund"))
    state = forms.ChoiceField(
        choices=[
            ("", _("All")),
            (_WITH_CUSTODIAN, _("With the custodian")),
            *wording.choices(State),
        ],
        required=False,
        label=_("State"),
    )
    kind = EnumField(Kind, required=False, blank=_("All"), label=_("Kind of payment"))
    since = DateField(required=False, label=_("Payment date from"))
    until = DateField(required=False, label=_("Payment date to"))

    def __init__(self, actor: User, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.actor = actor
        funds = [(fund.code, str(fund)) for fund in funds_of(actor)]
        cast(forms.ChoiceField, self.fields["fund"]).choices = [("", _("All")), *funds]

    def results(self) -> QuerySet[Instruction]:
        instructions = lookup.listed(self.actor)
        if not self.is_valid():
            return instructions.none()
        typed = self.cleaned_data
        found = instructions.filter(**{path: typed[n] for n, path in _LOOKUPS.items() if typed[n]})
        if typed["state"] == _WITH_CUSTODIAN:
            found = found.filter(state__in=(*UNPAID, State.PAYING))
        elif typed["state"]:
            found = found.filter(state=typed["state"])
        return search.matching(found, typed["q"]) if typed["q"] else found
