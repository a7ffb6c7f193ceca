from collections.abc import Iterable, Mapping
from datetime import date, timedelta
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.dates import MONTHS
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from audit.actions import ACTIONS
from common import clock
from common.business_time import ONE_DAY, PLAUSIBLE_YEARS
from common.forms import Form, InstantField, NumberField, TextField
from common.text import NAME_LIMIT, REFERENCE_LIMIT
from funds.models import Fund
from portal.auditing.queries import usernames_matching

_SUBJECT_LIMIT = 80
# By the part of an action's code before the dot. Any that is not here goes in the last group.
_ACTION_GROUPS = {
    _("Instructions"): ("instruction", "template"),
    _("Authorization"): ("notice", "signatory", "standing"),
    _("Cash and payees"): ("account", "cash", "payee"),
    _("People and logins"): ("user", "token", "firm"),
    _("Evidence and checkpoints"): ("chain", "pack"),
    _("Other actions"): (),
}


class SearchForm(Form):
    chain = forms.ChoiceField(required=False, label=_("Fund"))
    person = TextField(NAME_LIMIT, required=False, label=_("Name or username"))
    action = forms.ChoiceField(required=False, label=_("Action taken"))
    number = NumberField(REFERENCE_LIMIT, required=False, label=_("Instruction number"))
    since = InstantField(required=False, label=_("From time"))
    until = InstantField(required=False, label=_("To time"))
    subject = TextField(_SUBJECT_LIMIT, required=False, widget=forms.HiddenInput)

    def __init__(self, chain_names: Mapping[str, str], data: QueryDict) -> None:
        super().__init__(data)
        self.fields["chain"].choices = [("", _("All")), *chain_names.items()]  # type: ignore[attr-defined]
        self.fields["action"].choices = [("", _("All")), *_action_choices()]  # type: ignore[attr-defined]

    def clean(self) -> None:
        since, until = self.cleaned_data.get("since"), self.cleaned_data.get("until")
        if since and until and until < since:
            self.add_error("until", _("The end is before the start."))

    def criteria(self) -> dict[str, Any]:
        data = self.cleaned_data
        return {
            "actors": usernames_matching(data["person"]),
            "action": data["action"],
            "subject": data["subject"],
            "subject_name": data["number"].upper(),
            "since": data["since"],
            "before": data["until"] and data["until"] + timedelta(minutes=1),  # all of that minute
        }


class PeriodForm(Form):
    fund = forms.ChoiceField(required=False, label=_("Fund"))
    year = forms.IntegerField(
        min_value=PLAUSIBLE_YEARS[0], max_value=PLAUSIBLE_YEARS[-1], label=_("Year")
    )
    month = forms.TypedChoiceField(
        choices=[("", _("Whole year")), *MONTHS.items()],
        coerce=int,
        required=False,
        label=_("Month"),
    )

    def __init__(self, funds: Iterable[Fund], data: QueryDict) -> None:
        super().__init__({"year": clock.today().year, **data.dict()})
        self.fields["fund"].choices = [("", _("All")), *((f.code, str(f)) for f in funds)]  # type: ignore[attr-defined]

    def period(self) -> tuple[date, date]:
        year, month = self.cleaned_data["year"], self.cleaned_data["month"]
        last_month = month or 12
        after = date(year + last_month // 12, last_month % 12 + 1, 1)
        return date(year, month or 1, 1), after - ONE_DAY


def _action_choices() -> list[tuple[Any, list[tuple[str, str]]]]:
    groups: dict[Any, list[tuple[str, str]]] = {title: [] for title in _ACTION_GROUPS}
    titles = {area: title for title, areas in _ACTION_GROUPS.items() for area in areas}
    *_named, other = groups
    for code, action in ACTIONS.items():
        groups[titles.get(code.partition(".")[0], other)].append((code, gettext(action.text)))
    return list(groups.items())
