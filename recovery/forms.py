from collections.abc import Sequence
from decimal import Decimal
from typing import Any
from uuid import UUID

from django import forms
from django.utils.translation import gettext_lazy as _

from accounting.rules.settlement import parse_part
from common.forms import AmountField, Form, TextField, as_field_error
from common.text import REASON_LIMIT, REFERENCE_LIMIT
from instructions.models import Instruction
from ledger.models import CashAccount
from recovery.models import FoundPayment


class BalanceField(AmountField):
    """An amount that may be zero."""

    def to_python(self, value: Any) -> Decimal | None:
        with as_field_error():
            return parse_part(str(value)) if value else None


def _evidence() -> TextField:
    return TextField(REASON_LIMIT, lines=True, label=_("The bank's record that you checked"))


class RecordForm(Form):
    """A bank reference beside each instruction that was paid."""

    evidence = _evidence()

    def __init__(self, instructions: Sequence[Instruction], data: Any = None) -> None:
        super().__init__(data, auto_id="record-%s")
        self.instructions = instructions
        for each in instructions:
            attrs = {"class": "figures", "autocomplete": "off", "aria-label": each.number}
            self.fields[str(each.pk)] = TextField(
                REFERENCE_LIMIT, required=False, widget=forms.TextInput(attrs), label=each.number
            )

    @property
    def rows(self) -> list[tuple[Instruction, forms.BoundField]]:
        return [(each, self[str(each.pk)]) for each in self.instructions]

    @property
    def bank_references(self) -> dict[UUID, str]:
        typed = {each.pk: self.cleaned_data.get(str(each.pk), "") for each in self.instructions}
        return {pk: reference for pk, reference in typed.items() if reference}

    def clean(self) -> None:
        if not self.errors and not self.bank_references:
            self.add_error(None, _("Enter the bank's reference beside each one that was paid."))


class DecideForm(Form):
    payment_ids = forms.TypedMultipleChoiceField(
        coerce=UUID,
        label=_("Recorded payments"),
        error_messages={
            "required": _("Tick the payments that you have checked."),
            "invalid_choice": _("One of those was dealt with meanwhile. Check the list again."),
        },
    )
    reason = TextField(REASON_LIMIT, required=False, label=_("Reason, if you decline"))

    def __init__(self, waiting: Sequence[FoundPayment], data: Any = None) -> None:
        super().__init__(data, auto_id="decide-%s")
        ticks: Any = self.fields["payment_ids"]
        ticks.choices = [(each.pk, each) for each in waiting]
        self.rows = [(each, str(each.pk) in (self["payment_ids"].data or ())) for each in waiting]


class BalancesForm(Form):
    def __init__(self, accounts: Sequence[CashAccount], data: Any = None) -> None:
        super().__init__(data, auto_id="balance-%s")
        self.accounts = accounts
        for each in accounts:
            label = _("Balance of %(account)s at the bank") % {"account": each.number}
            self.fields[f"account-{each.pk}"] = BalanceField(label=label)
        self.fields["evidence"] = _evidence()
        self.fields["asked"] = forms.BooleanField(
            label=_("The manager has confirmed what it revoked or changed after the backup")
        )

    @property
    def balances(self) -> dict[str, Decimal]:
        return {each.number: self.cleaned_data[f"account-{each.pk}"] for each in self.accounts}
