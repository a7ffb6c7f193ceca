from collections.abc import Sequence

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from banking.models import Item
from common import file_checks
from common.bank_details import ACCOUNT_LIMIT
from common.forms import DateField, Form, NumberField, ReasonForm, TextField


class StatementForm(Form):
    file = forms.FileField(
        label=_("Statement file"),
        help_text=_("camt.053, MT940, or the bank's own table, of at most 20 MB."),
        widget=forms.FileInput({"data-largest": file_checks.LARGEST_FILE}),
    )
    account = NumberField(
        ACCOUNT_LIMIT,
        required=False,
        label=_("Cash account"),
        help_text=_("Needed only if the file names no account."),
    )
    date = DateField(
        required=False,
        label=_("Statement date"),
        help_text=_("Needed only for a table with no lines."),
    )


class SignOffForm(Form):
    digest = TextField(64, widget=forms.HiddenInput)


class MatchForm(ReasonForm):
    others = forms.TypedMultipleChoiceField(
        coerce=int,
        error_messages={
            "required": _("Tick at least one line or entry."),
            "invalid_choice": _("One of those that you ticked is no longer open."),
        },
    )

    def __init__(self, candidates: Sequence[Item], data: QueryDict | None = None) -> None:
        super().__init__(data, prefix="match")
        self.fields["others"].choices = [(item.pk, item.pk) for item in candidates]  # type: ignore[attr-defined]

    @property
    def ticked(self) -> list[str]:
        return list(self["others"].value() or [])
