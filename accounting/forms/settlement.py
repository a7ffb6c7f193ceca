from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from django import forms
from django.core import signing
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from accounting.rules.settlement import DayTotals, Stream, parse_part, period_of
from common import wording
from common.forms import AmountField, DateField, Form, TextField, as_field_error
from common.money import ZERO
from common.text import REASON_LIMIT
from funds.models import Fund
from supervision.models import Payee
from supervision.queries import register_of

_PREVIEW_LASTS = timedelta(hours=12)


class PartField(AmountField):
    """An amount that may be zero, as it is when left empty."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(required=False, **kwargs)

    def to_python(self, value: Any) -> Decimal:
        with as_field_error():
            return parse_part(str(value)) if value else ZERO


class PayeeField(forms.ModelChoiceField):  # type: ignore[type-arg]
    def __init__(self, fund: Fund, **kwargs: Any) -> None:
        super().__init__(register_of(fund), empty_label=_("Choose from the register"), **kwargs)

    def label_from_instance(self, obj: Payee) -> str:
        return f"{obj.payee_name} · {obj.payee_account}"


class ClearingAccountForm(Form):
    def __init__(self, fund: Fund, *args: Any, is_first: bool) -> None:
        super().__init__(*args)
        self.fields["payee"] = PayeeField(fund, label=_("Registrar's clearing account"))
        if is_first:
            self.fields["first_date"] = DateField(
                label=_("First settlement day"),
                help_text=_("Earlier days are settled by instructions entered by hand."),
            )


class PeriodForm(Form):
    since = DateField(label=_("Settlement days from"), required=False)
    until = DateField(label=_("Settlement days until"), required=False)

    def period(self, usual: tuple[date, date]) -> tuple[date, date]:
        """The usual one, with an error on the form, if what was typed will not do."""
        if self.is_valid():
            with self.showing_refusals():
                return period_of(usual, **self.cleaned_data)
        return usual


class CorrectingForm(Form):
    reason = TextField(
        REASON_LIMIT,
        lines=True,
        required=False,
        label=_("Reason for the correction"),
        help_text=_("Needed only if a day already has other figures."),
    )


class FiguresForm(CorrectingForm):
    trade_date = DateField(label=_("Application date (T)"))

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for stream in Stream:
            self.fields[stream.value] = PartField(label=wording.label(stream))
        self.order_fields(["trade_date", *(stream.value for stream in Stream)])

    def days(self) -> list[DayTotals]:
        typed = self.cleaned_data
        return [DayTotals(typed["trade_date"], {stream: typed[stream] for stream in Stream})]


class UploadForm(Form):
    file = forms.FileField(
        label=_("Registrar's table"),
        help_text=_(
            "Excel or CSV, with a row for each application date. You see it before it is sent."
        ),
    )


class PreviewedForm(CorrectingForm):
    """Carries what a file said from its preview to the sending, for that fund alone."""

    previewed = forms.CharField(widget=forms.HiddenInput)

    def __init__(self, fund: Fund, *args: Any) -> None:
        super().__init__(*args)
        self._salt = f"registrar-figures:{fund.code}"

    def carry(self, days: list[DayTotals]) -> None:
        rows = {str(day.trade_date): [str(day.of(stream)) for stream in Stream] for day in days}
        self.initial["previewed"] = signing.dumps(rows, salt=self._salt)

    def clean_previewed(self) -> list[DayTotals]:
        try:
            token = self.cleaned_data["previewed"]
            rows = signing.loads(token, salt=self._salt, max_age=_PREVIEW_LASTS)
        except signing.BadSignature as error:
            raise ValidationError(_("Choose the file again."), code="gone") from error
        return [
            DayTotals(date.fromisoformat(day), dict(zip(Stream, map(Decimal, row), strict=True)))
            for day, row in rows.items()
        ]

    def days(self) -> list[DayTotals]:
        return list(self.cleaned_data["previewed"])
