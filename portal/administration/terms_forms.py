"""Terms as form fields. What they may say is for `funds.rules.terms_limits` to judge."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.forms import BoundField
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from common import wording
from common.forms import DateField, EnumField, Form, ReasonForm, TextField, as_field_error
from common.text import NAME_LIMIT, to_half_width
from funds.models import Firm, TermsVersion
from funds.rules.calendar import Basis
from funds.rules.presets import PRESETS, Preset
from funds.rules.terms import (
    Cure,
    Cutoff,
    FeeSource,
    Hours,
    NoticeEffect,
    OffList,
    PaperOriginal,
    Terms,
)
from funds.rules.terms_limits import BAD_SHARE_CLASSES, MOST_SHARE_CLASSES
from funds.rules.vocabulary import SIGNED_KINDS, FirmKind, Kind
from portal.administration.forms import ChoosingForm, CodeChoiceField, ShortCodeField

_NUMBER = r"([0-9]{1,3}(?:\.[0-9]+)?) *%?"
_CUTOFFS = ("same_day_cutoff", *(f"cutoff_{kind}" for kind in SIGNED_KINDS))


class TimeField(forms.TimeField):
    widget = forms.TimeInput({"type": "time"}, format="%H:%M")
    input_formats = ["%H:%M"]


class PercentField(forms.Field):
    widget = forms.TextInput({"inputmode": "decimal", "autocomplete": "off"})

    def __init__(self, label: StrOrPromise) -> None:
        super().__init__(label=label, required=False)

    def to_python(self, value: Any) -> Decimal | None:
        if not (text := to_half_width(TextField(12, required=False).clean(value))):
            return None
        if not (match := re.fullmatch(_NUMBER, text)):
            raise ValidationError(_("Give a percentage as a number, such as 1.20."), code="invalid")
        return Decimal(match[1])


class ClassRatesField(forms.Field):
    """Typed as `A 0.30, C 0.40`."""

    def __init__(self) -> None:
        label = _("Sales service fee, percent a year")
        super().__init__(label=label, help_text=_("By class: A 0.30, C 0.40"), required=False)

    def prepare_value(self, value: Any) -> Any:
        if isinstance(value, dict):
            return ", ".join(f"{name} {rate}" for name, rate in sorted(value.items()))
        return value

    def to_python(self, value: Any) -> dict[str, Decimal]:
        text = to_half_width(TextField(150, required=False).clean(value)).upper()
        parts = [part.strip() for part in re.split("[,;、]", text) if part.strip()]
        matches = [re.fullmatch(rf"([A-Z])[ :=]*{_NUMBER}", part) for part in parts]
        rates = {match[1]: Decimal(match[2]) for match in matches if match}
        if len(rates) != len(parts):
            with as_field_error():
                raise BAD_SHARE_CLASSES(limit=MOST_SHARE_CLASSES)
        return rates


class RatesForm(Form):
    management_rate = PercentField(_("Management fee, percent a year"))
    custody_rate = PercentField(_("Custody fee, percent a year"))
    sales_service_rates = ClassRatesField()


class FundForm(ChoosingForm, RatesForm):
    manager = CodeChoiceField(label=_("Manager"))
    code = ShortCodeField(label=_("Fund code"))
    name = TextField(NAME_LIMIT, label=_("Fund name"))
    preset = EnumField(Preset, label=_("Terms start from"))

    field_order = ["manager", "code", "name", "preset"]

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.offer("manager", Firm.objects.filter(kind=FirmKind.MANAGER))

    def clean(self) -> None:
        if self.errors:
            return
        terms = self.terms()
        for name in ("management_rate", "custody_rate"):
            if getattr(terms, name) is None:
                self.add_error(name, _("This preset leaves the rate to each fund. Fill it in."))

    def terms(self) -> Terms:
        """A rate left blank is the preset's."""
        typed = {name: self.cleaned_data[name] for name in RatesForm.base_fields}
        rates = {name: rate for name, rate in typed.items() if rate not in (None, {})}
        return replace(PRESETS[self.cleaned_data["preset"]], **rates)


class TermsForm(RatesForm, ReasonForm):
    """A field that has a term's name is that term. Hours and cut-offs take several fields."""

    based_on = forms.IntegerField(widget=forms.HiddenInput)

    calendar = EnumField(Basis, label=_("Working days are"))
    opening = TimeField(label=_("Work starts at"))
    break_from = TimeField(label=_("Break starts at"), required=False)
    break_until = TimeField(label=_("Break ends at"), required=False)
    close = TimeField(label=_("Work ends at"))

    lead_hours = forms.IntegerField(label=_("Hours of lead before an arrival time"))
    lead_counted_in = EnumField(Hours, label=_("The lead is counted in"))
    due_the_day_before = forms.TypedMultipleChoiceField(
        label=_("Due by the close of the previous working day"),
        choices=wording.choices(SIGNED_KINDS),
        coerce=Kind,
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )
    reject_past_cutoff = forms.BooleanField(
        label=_("Reject a late instruction instead of holding it"), required=False
    )

    net_redemption_paid_by = TimeField(label=_("Net redemption paid by"))
    net_subscription_received_by = TimeField(label=_("Net subscription received by"))
    registrar_figures_due_by = TimeField(label=_("Registrar's figures due by"))
    direct_subscription_days = forms.IntegerField(label=_("Direct subscriptions: n in T+n"))
    agency_subscription_days = forms.IntegerField(label=_("Agency subscriptions: n in T+n"))
    redemption_days = forms.IntegerField(label=_("Redemptions: n in T+n"))
    switch_days = forms.IntegerField(label=_("Switches: n in T+n"))
    exchange_funding_target = TimeField(label=_("Exchange funding: target"), required=False)
    exchange_funded_by = TimeField(label=_("Exchange funding: latest"))
    cure = EnumField(Cure, label=_("Short funds are cured"))
    dividend_keeps_par = forms.BooleanField(
        label=_("A dividend must leave the unit value at or above par"), required=False
    )
    ipo_paid_last = forms.BooleanField(
        label=_("Fund IPO payments after the day's other payments"), required=False
    )

    notice_effect = EnumField(NoticeEffect, label=_("A notice takes effect"))
    notice_advance_days = forms.IntegerField(label=_("Working days' warning of a change"))
    paper_original = EnumField(PaperOriginal, label=_("The paper original of a notice"))
    paper_original_days = forms.IntegerField(label=_("Working days for it to arrive"))
    portal_signing_is_callback = forms.BooleanField(
        label=_("Signing in the portal counts as the call-back"), required=False
    )

    fee_payment_days = forms.IntegerField(label=_("Working days to pay a month's fees"))
    fee_source = EnumField(FeeSource, label=_("Fee instructions come from"))
    inception_date = DateField(label=_("First valuation date"), required=False)
    money_style = forms.BooleanField(label=_("Money-style fund"), required=False)

    fixed_term_deposit_cap = PercentField(_("Cap on fixed-term deposits, percent"))
    licensed_bank_cap = PercentField(_("Cap at a bank with a custody licence, percent"))
    unlicensed_bank_cap = PercentField(_("Cap at a bank without one, percent"))
    certificates_in_bank_cap = forms.BooleanField(
        label=_("A bank's certificates of deposit count toward its cap"), required=False
    )
    counterparty_off_list = EnumField(OffList, label=_("A counterparty off its list"))
    deposit_bank_off_list = EnumField(OffList, label=_("A deposit bank off its list"))
    correction_days = forms.IntegerField(label=_("Working days to act on a correction notice"))
    retention_years = forms.IntegerField(label=_("Years that records are kept"))

    SECTIONS = {
        "calendar": _("Working days and hours"),
        "lead_hours": _("When instructions must arrive"),
        "net_redemption_paid_by": _("Cash and settlement"),
        "notice_effect": _("Notices and confirmation"),
        "fee_payment_days": _("Fees under the agreement"),
        "fixed_term_deposit_cap": _("Supervision and records"),
    }

    def __init__(self, version: TermsVersion, data: Mapping[str, Any] | None = None) -> None:
        self.current = terms = version.terms
        (opening, break_from), (break_until, close) = (
            terms.working_hours[0],
            terms.working_hours[-1],
        )
        initial = vars(terms) | {"based_on": version.number, "opening": opening, "close": close}
        if len(terms.working_hours) > 1:
            initial |= {"break_from": break_from, "break_until": break_until}
        super().__init__(data, initial=initial)
        self._add_cutoff("same_day_cutoff", _("Every kind"), terms.same_day_cutoff)
        self.fields["same_day_cutoff"].required = True
        for kind in SIGNED_KINDS:
            self._add_cutoff(f"cutoff_{kind}", wording.label(kind), terms.kind_cutoffs.get(kind))

    def _add_cutoff(self, name: str, label: StrOrPromise, cutoff: Cutoff | None) -> None:
        self.fields[name] = TimeField(label=label, required=False)
        self.fields[f"{name}_hours_before"] = forms.IntegerField(
            label=_("Less clock hours"), required=False
        )
        self.initial[name] = cutoff and cutoff.at
        self.initial[f"{name}_hours_before"] = (cutoff and cutoff.hours_before) or None

    def cutoff_rows(self) -> Iterator[tuple[BoundField, BoundField]]:
        for name in _CUTOFFS:
            yield self[name], self[f"{name}_hours_before"]

    def sections(self) -> list[tuple[StrOrPromise, list[BoundField]]]:
        """Each runs from the field that `SECTIONS` names to the next such field."""
        sections: list[tuple[StrOrPromise, list[BoundField]]] = []
        for name in self.base_fields:
            if name in self.SECTIONS:
                sections.append((self.SECTIONS[name], []))
            if name == "fee_payment_days":
                sections[-1][1].extend(self[rate] for rate in RatesForm.base_fields)
            if sections:
                sections[-1][1].append(self[name])
        return sections

    def clean(self) -> None:
        typed = self.cleaned_data
        needs = [("break_from", "break_until"), ("break_until", "break_from")]
        needs += [(f"{name}_hours_before", name) for name in _CUTOFFS]
        for given, needed in needs:
            if typed.get(given) and needed in typed and typed[needed] is None:
                self.add_error(needed, _("This must be filled in."))

    def terms(self) -> Terms:
        typed = self.cleaned_data
        values = {name: typed[name] for name in vars(self.current) if name in typed}
        values["working_hours"] = ((typed["opening"], typed["close"]),)
        if typed["break_from"] is not None:
            values["working_hours"] = (
                (typed["opening"], typed["break_from"]),
                (typed["break_until"], typed["close"]),
            )
        values["same_day_cutoff"] = self._cutoff("same_day_cutoff")
        values["kind_cutoffs"] = {
            kind: cutoff for kind in SIGNED_KINDS if (cutoff := self._cutoff(f"cutoff_{kind}"))
        }
        # The boxes have an order of their own, and a new order is no change.
        kinds, ticked = self.current.due_the_day_before, typed["due_the_day_before"]
        values["due_the_day_before"] = kinds if set(kinds) == set(ticked) else tuple(ticked)
        return replace(self.current, **values)

    def _cutoff(self, name: str) -> Cutoff | None:
        at, hours = self.cleaned_data[name], self.cleaned_data[f"{name}_hours_before"]
        return None if at is None else Cutoff(at, hours or 0)
