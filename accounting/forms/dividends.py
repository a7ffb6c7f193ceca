from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from accounting.forms.settlement import PartField, PayeeField
from accounting.rules.dividends import Plan, parse_rate
from common.forms import DateField, Form, TextField, as_field_error
from common.text import REASON_LIMIT, to_half_width
from funds.models import Fund


class DividendForm(Form):
    share_class = TextField(4, label=_("Share class"), initial="A")
    per_ten_units = TextField(
        12,
        label=_("Yuan for every 10 units"),
        widget=forms.TextInput({"class": "amount", "inputmode": "decimal", "autocomplete": "off"}),
    )
    record_date = DateField(label=_("Record date"))
    payment_date = DateField(label=_("Dividend payment date"))
    cash_amount = PartField(label=_("Cash part"))
    reinvested_amount = PartField(label=_("Reinvested part"))

    def __init__(self, fund: Fund, *args: Any) -> None:
        super().__init__(*args)
        self.fields["payee"] = PayeeField(fund, label=_("Payee of the cash part"), required=False)

    def clean_share_class(self) -> str:
        return to_half_width(self.cleaned_data["share_class"]).upper()

    def clean_per_ten_units(self) -> Decimal:
        with as_field_error():
            return parse_rate(to_half_width(self.cleaned_data["per_ten_units"]))

    def arguments(self) -> dict[str, Any]:
        typed = dict(self.cleaned_data)
        payee = typed.pop("payee")
        return {"plan": Plan(**typed), "payee_id": payee and payee.pk}


class NoteForm(Form):
    note = TextField(REASON_LIMIT, lines=True, required=False, label=_("Reviewer's note"))
