from typing import Any

from django import forms
from django.core import signing
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from common.forms import Form
from supervision.forms.entries import EveryFundField

_LONGEST_PAUSE = 24 * 60 * 60


class UploadForm(Form):
    file = forms.FileField(
        label=_("Excel or CSV file"),
        help_text=_("Up to 500 rows. An import only adds: it removes nothing."),
        widget=forms.FileInput({"accept": ".xlsx,.xls,.csv,.txt"}),
    )


class PreviewedForm(Form):
    """Carries the rows that were shown, signed for one page, so that nothing need be stored."""

    rows = forms.CharField(widget=forms.HiddenInput)
    every_fund = EveryFundField()

    def __init__(self, data: Any, *, page: str, rows: object = None, across_funds: bool) -> None:
        self.salt = f"import:{page}"
        super().__init__(data, initial={"rows": signing.dumps(rows, salt=self.salt, compress=True)})
        if not across_funds:
            del self.fields["every_fund"]

    def clean_rows(self) -> Any:
        try:
            return signing.loads(self.cleaned_data["rows"], salt=self.salt, max_age=_LONGEST_PAUSE)
        except signing.BadSignature as error:
            raise ValidationError(_("Choose the file again."), code="gone") from error
