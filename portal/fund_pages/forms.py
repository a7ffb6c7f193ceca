from collections.abc import Iterable
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from common.forms import AmountField, DateField, EnumField, Form, RequestKeyField, TextField
from common.text import NAME_LIMIT, REFERENCE_LIMIT
from ledger.models import NOTE_LIMIT, CashAccount
from ledger.rules import EntryKind, RequestKind


def _account_choices(accounts: Iterable[CashAccount]) -> list[tuple[str, str]]:
    return [(account.number, f"{account.number} {account.name}") for account in accounts]


class SearchForm(Form):
    q = TextField(NAME_LIMIT, required=False)

    def __init__(self, data: QueryDict, *, label: str) -> None:
        super().__init__(data)
        self.fields["q"].label = label

    @property
    def text(self) -> str:
        return str(self.cleaned_data["q"]) if self.is_valid() else ""


class LedgerFilterForm(Form):
    account = forms.ChoiceField(required=False, label=_("Cash account"))
    kind = EnumField(EntryKind, blank=_("All"), required=False, label=_("Kind of movement"))
    since = DateField(required=False, label=_("From date"))
    until = DateField(required=False, label=_("To date"))

    def __init__(self, accounts: Iterable[CashAccount], data: QueryDict) -> None:
        super().__init__(data)
        self.fields["account"].choices = [("", _("All")), *_account_choices(accounts)]  # type: ignore[attr-defined]

    def clean(self) -> None:
        since, until = self.cleaned_data.get("since"), self.cleaned_data.get("until")
        if since and until and until < since:
            self.add_error("until", _("The end is before the start."))


class MovementForm(Form):
    kind = EnumField(RequestKind, blank=_("Choose…"), label=_("Kind of movement"))
    account = forms.ChoiceField(label=_("Cash account"))
    amount = AmountField(label=_("Amount"))
    reference = TextField(
        REFERENCE_LIMIT,
        label=_("Voucher number"),
        help_text=_("The bank's reference, or the number of the freezing order."),
    )
    note = TextField(
        NOTE_LIMIT,
        required=False,
        label=_("Description"),
        help_text=_("The manager sees this once it is approved."),
    )
    request_key = RequestKeyField()

    def __init__(self, accounts: Iterable[CashAccount], *args: Any) -> None:
        super().__init__(*args)
        self.fields["account"].choices = _account_choices(accounts)  # type: ignore[attr-defined]

    def renew_key(self) -> None:
        """Once told that its key was spent on something else, the form may be sent anew."""
        self.data = {**dict(self.data.items()), "request_key": self["request_key"].initial}


class ApprovalForm(Form):
    not_a_repeat = forms.BooleanField(
        label=_("I have checked that this is a separate movement"),
        error_messages={"required": _("This may be a repeat. Check it, then tick the box.")},
    )

    def __init__(self, *args: Any, is_repeat: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not is_repeat:
            del self.fields["not_a_repeat"]
