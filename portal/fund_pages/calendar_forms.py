from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from common.business_time import PLAUSIBLE_YEARS
from common.digests import digest_of
from common.forms import DateField, Form, TextField, as_field_error
from common.text import REASON_LIMIT
from funds.rules.calendar import Year
from portal.fund_pages.date_lists import parse_dates

LIST_LIMIT = 4000


class PreviewedForm(Form):
    """For a change that cannot be undone: it goes through only as it was last previewed."""

    @property
    def digest(self) -> str:
        return digest_of({name: str(self[name].value()) for name in self.fields})

    @property
    def was_previewed(self) -> bool:
        return self.data.get("previewed") == self.digest


class DateListField(TextField):
    def __init__(self, rows: int, **kwargs: Any) -> None:
        super().__init__(LIST_LIMIT, lines=True, widget=forms.Textarea({"rows": rows}), **kwargs)

    def to_python(self, value: Any) -> str:
        """Cells pasted from a spreadsheet come with tabs between them."""
        return (super().to_python(value) or "").replace("\t", " ")


class YearForm(PreviewedForm):
    year = forms.IntegerField(
        min_value=PLAUSIBLE_YEARS[0], max_value=PLAUSIBLE_YEARS[-1], label=_("Year")
    )
    holidays = DateListField(
        7,
        label=_("Statutory holidays"),
        help_text=_(
            "Dates or ranges, on separate lines or with commas between: "
            "01-01, 10-01~10-07 or 10月1日至7日. At most 4,000 characters."
        ),
    )
    make_up_days = DateListField(
        2,
        required=False,
        label=_("Make-up working days"),
        help_text=_("Weekend days on which offices work. The exchanges stay closed."),
    )
    exchange_closures = DateListField(
        2,
        required=False,
        label=_("Further exchange closures"),
        help_text=_("Weekdays on which offices work but the exchanges close."),
    )
    provisional = forms.BooleanField(
        required=False, initial=True, label=_("The exchanges have not yet announced their days")
    )

    def clean(self) -> None:
        if "year" not in self.cleaned_data:
            return
        for name in Year.__match_args__:
            try:
                with as_field_error():
                    text = self.cleaned_data.get(name, "")
                    self.cleaned_data[name] = parse_dates(text, self.cleaned_data["year"])
            except ValidationError as error:
                self.add_error(name, error)

    def days(self) -> Year:
        return Year(*(self.cleaned_data[name] for name in Year.__match_args__))


class ClosureForm(PreviewedForm):
    day = DateField(label=_("Day to close"))
    exchanges_only = forms.BooleanField(
        required=False, label=_("Only the exchanges close; it stays a statutory working day")
    )
    reason = TextField(REASON_LIMIT, lines=True, label=_("Reason"))
