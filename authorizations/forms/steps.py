"""Forms for the steps on a notice. Fields are named after the services' arguments."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from authorizations.rules.content import ADDRESS_LIMIT
from common.forms import CodeField, Form, InstantField, TextField
from common.text import NAME_LIMIT, REASON_LIMIT


def offer(field: forms.Field, choices: Iterable[tuple[str, str]]) -> None:
    """Suggest the values, and leave it to the service to refuse and record any other."""
    field.widget = forms.Select(choices=[("", _("Choose…")), *choices])


class CodeForm(Form):
    code = CodeField(required=False)


class CallBackForm(Form):
    address = TextField(ADDRESS_LIMIT, label=_("Number or address used"))
    contact = TextField(NAME_LIMIT, label=_("Who confirmed for the manager"))
    called_at = InstantField(
        label=_("Time of the call-back"), required=False, help_text=_("Leave empty for now.")
    )


class ConfirmForm(Form):
    waiver = TextField(
        REASON_LIMIT, lines=True, required=False, label=_("Reason for waiving the advance period")
    )
    code = CodeField(required=False)


class OriginalForm(Form):
    difference = TextField(
        REASON_LIMIT,
        lines=True,
        required=False,
        label=_("How it differs from the received copy"),
        help_text=_("Leave empty if they agree. The received copy governs in any case."),
    )


class SuspendForm(Form):
    username = TextField(NAME_LIMIT, label=_("Signatory"))
    reason = TextField(REASON_LIMIT, lines=True, label=_("Reason"))


class AsOfForm(Form):
    fund = forms.ChoiceField(label=_("Fund"), required=False)
    at = InstantField(
        label=_("As of (Beijing time; empty for now)"),
        required=False,
        widget=forms.DateTimeInput({"type": "datetime-local", "step": 1}),
    )

    def __init__(self, data: Any, funds: Iterable[tuple[str, str]]) -> None:
        super().__init__(data)
        self.fields["fund"].choices = list(funds)  # type: ignore[attr-defined]

    def moment(self) -> datetime | None:
        """The end of the second asked for, since pages show stamps without their fraction."""
        asked: datetime | None = self.cleaned_data["at"] if self.is_valid() else None
        return asked.replace(microsecond=999_999) if asked else None
