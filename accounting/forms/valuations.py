from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

from django import forms
from django.forms import BoundField
from django.utils.translation import gettext_lazy as _

from accounting.rules.valuation_tables import class_name
from accounting.rules.valuations import ClassFigures, DayFigures
from common import file_checks, wording
from common.forms import DateField, Form, ReasonForm, TextField, as_field_error
from common.refusals import REQUIRED, Refusal
from common.tables.cells import Number
from common.text import REASON_LIMIT
from funds.rules.terms_limits import MOST_SHARE_CLASSES


class FigureField(forms.Field):
    """Read as a table's cell is, so that what is pasted from a valuation system is taken."""

    widget = forms.TextInput({"class": "amount", "inputmode": "decimal", "autocomplete": "off"})

    def __init__(self, places: int, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.read = Number(places)

    def to_python(self, value: Any) -> Decimal | None:
        if not (text := TextField(40, required=False).clean(value)):
            return None
        with as_field_error():
            return self.read(text)

    def prepare_value(self, value: Any) -> Any:
        return f"{value:,f}" if isinstance(value, Decimal) else value


class CorrectingForm(Form):
    reason = TextField(
        REASON_LIMIT,
        lines=True,
        required=False,
        label=_("Reason for a correction"),
        help_text=_("Needed only to change figures that your side has already given."),
    )


class DayForm(CorrectingForm):
    """A line for each class, and a spare one. A line without figures is left out."""

    date = DateField(label=_("Valuation date"))
    total_assets = FigureField(2, label=_("Total assets"))

    def __init__(
        self,
        data: Any = None,
        *,
        classes: Sequence[str],
        money_style: bool,
        own: DayFigures | None = None,
        **initial: Any,
    ) -> None:
        super().__init__(data, initial=initial)
        self.last = "income" if money_style else "unit_value"
        names = sorted(own.classes) if own else classes
        self.count = min(len(names) + 1, MOST_SHARE_CLASSES)
        if data is not None:  # as many as were shown, even if the classes have changed since
            self.count = sum(f"share_class_{n}" in data for n in range(MOST_SHARE_CLASSES))
        for n in range(self.count):
            self._add_line(n, money_style)
        for n, name in enumerate(names):
            given = vars(own.classes[name]) if own else {}
            self.initial.update({f"{k}_{n}": v for k, v in {"share_class": name, **given}.items()})
        if own:
            self.initial["total_assets"] = own.total_assets

    def _add_line(self, n: int, money_style: bool) -> None:
        last = _("Income per 10,000 units") if money_style else _("Unit value")
        self.fields |= {
            f"share_class_{n}": TextField(4, label=_("Share class"), required=False),
            f"net_assets_{n}": FigureField(2, label=_("Net assets"), required=False),
            f"units_{n}": FigureField(2, label=_("Units in issue"), required=False),
            f"{self.last}_{n}": FigureField(4, label=last, required=False),
        }

    def lines(self) -> Iterator[list[BoundField]]:
        for n in range(self.count):
            yield [
                self[f"{name}_{n}"] for name in ("share_class", "net_assets", "units", self.last)
            ]

    def clean(self) -> None:
        self._lines: dict[str, int] = {}
        for n, fields in enumerate(self.lines()):
            if not any(field.value() for field in fields[1:]):
                continue
            for field in fields[:3]:
                if self.cleaned_data.get(field.name, True) in (None, ""):
                    self.add_error(field.name, wording.explain(REQUIRED()))
            name = class_name(self.cleaned_data.get(fields[0].name, ""))
            if name and self._lines.setdefault(name, n) != n:
                self.add_error(fields[0].name, _("This class is already on another line."))

    def figures(self) -> DayFigures:
        typed = self.cleaned_data
        classes = {
            name: ClassFigures(
                **{part: typed[f"{part}_{n}"] for part in ("net_assets", "units", self.last)}
            )
            for name, n in self._lines.items()
        }
        return DayFigures(typed["date"], typed["total_assets"], classes)

    def point_at_line(self, refusal: Refusal) -> None:
        if (n := self._lines.get(refusal.figures.get("share_class", ""))) is not None:
            refusal.field = f"{refusal.field}_{n}"


class ImportForm(CorrectingForm):
    file = forms.FileField(
        label=_("Table of net asset values"),
        help_text=_("xlsx, xls or CSV, with a row for each fund, day and share class."),
        widget=forms.FileInput({"data-largest": file_checks.LARGEST_FILE}),
    )

    field_order = ["file", "reason"]


class DisputeForm(ReasonForm):
    revision = forms.IntegerField(widget=forms.HiddenInput)


class DateChoiceForm(Form):
    date = DateField(label=_("Valuation date"), required=False)
