from collections.abc import Mapping
from typing import Any, cast

from django import forms
from django.utils.translation import gettext_lazy as _

from common import wording
from common.forms import Form, RequestKeyField, TableField, TextField
from funds.models import User
from funds.queries import visible_funds
from instructions.models import Import


class UploadForm(Form):
    file = TableField(
        label=_("File of instructions"),
        help_text=_("Excel, CSV or pain.001, of at most 50,000 rows and 20 MB."),
    )
    fund = forms.ChoiceField(
        required=False,
        label=_("Fund"),
        help_text=_("Choose one if the file has no column of fund codes."),
    )
    request_key = RequestKeyField()

    def __init__(self, actor: User, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        funds = [(fund.code, str(fund)) for fund in visible_funds(actor)]
        cast(forms.ChoiceField, self.fields["fund"]).choices = [("", _("As each row says")), *funds]


class ConfirmationForm(Form):
    """A box for each warning that someone must answer for."""

    digest = TextField(64, widget=forms.HiddenInput)

    LABELS = {
        "repeated_import": _("These are new payments, and I mean to import them again"),
        "bank_code_check_digit": _("I have checked these CNAPS codes and they are right"),
    }

    def __init__(self, source: Import, data: Mapping[str, Any] | None = None) -> None:
        super().__init__(data, initial={"digest": source.digest})
        for code, warning in source.to_acknowledge.items():
            self.fields[code] = forms.BooleanField(
                label=self.LABELS[code],
                error_messages={"required": wording.sentence(warning["key"], warning["figures"])},
            )

    @property
    def acknowledged(self) -> list[str]:
        return [code for code in self.LABELS if self.cleaned_data.get(code)]
