from collections.abc import Iterable
from typing import Any, cast

from django import forms
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from common import clock
from common.file_checks import SCANS
from common.forms import EnumField, Form, KeptFileField, RequestKeyField, TextField
from funds.models import Fund
from supervision.models import Correction
from supervision.queries.corrections import report_due
from supervision.rules.corrections import TEXT_LIMIT, TITLE_LIMIT, CorrectionState, Move

_ASKED = {
    Move.REPLY: _("The cause, and how and when it will be corrected"),
    Move.CORRECT: _("What was done to correct it"),
    Move.CLOSE: _("What the recheck found"),
    Move.SEND_BACK: _("What is still wrong"),
    Move.RECORD_REPORT: _("To whom and how it was sent, and its reference"),
}
_TONES = {
    **dict.fromkeys([Move.REPLY, Move.CLOSE, Move.RECORD_REPORT], "primary"),
    **dict.fromkeys([Move.ESCALATE, Move.WITHDRAW], "danger"),
}


def _offer_funds(form: Form, funds: Iterable[Fund], blank: Any) -> None:
    offered = [(each.code, str(each)) for each in funds]
    cast(forms.ChoiceField, form.fields["fund"]).choices = [("", blank), *offered]


class SearchForm(Form):
    q = TextField(TITLE_LIMIT, required=False, label=_("Number or matter"))
    fund = forms.ChoiceField(required=False, label=_("Fund"))
    state = EnumField(CorrectionState, blank=_("All"), required=False, label=_("State"))
    to_report = forms.BooleanField(required=False, label=_("To be reported"))

    def __init__(self, funds: Iterable[Fund], *args: Any) -> None:
        super().__init__(*args)
        _offer_funds(self, funds, _("All"))

    def narrow(self, rows: QuerySet[Correction]) -> QuerySet[Correction]:
        if not self.is_valid():
            return rows.none()
        typed = self.cleaned_data
        if text := typed["q"]:
            numbered = Q(number__icontains=text) | Q(instruction_number__icontains=text)
            rows = rows.filter(numbered | Q(title__icontains=text))
        if typed["to_report"]:
            rows = rows.filter(report_due(clock.today()))
        exact = {"fund__code": typed["fund"], "state": typed["state"]}
        return rows.filter(**{name: value for name, value in exact.items() if value})


class CorrectionForm(Form):
    fund = forms.ChoiceField(label=_("Fund"))
    title = TextField(TITLE_LIMIT, label=_("Matter"))
    text = TextField(
        TEXT_LIMIT,
        lines=True,
        widget=forms.Textarea({"rows": 6}),
        label=_("What is wrong, and what must be corrected"),
    )
    serious = forms.BooleanField(
        required=False, label=_("It is serious, and must be reported to the regulator at once")
    )
    request_key = RequestKeyField()

    def __init__(self, funds: list[Fund], data: Any) -> None:
        super().__init__(data, initial={"fund": funds[0].code if len(funds) == 1 else ""})
        _offer_funds(self, funds, _("Choose…"))


class MoveForm(Form):
    move = EnumField(Move, widget=forms.HiddenInput)
    revision = forms.IntegerField(widget=forms.HiddenInput)
    text = TextField(TEXT_LIMIT, lines=True, widget=forms.Textarea({"rows": 4}))
    file = KeptFileField(SCANS, required=False, label=_("Attachment"))

    def __init__(
        self, correction: Correction, move: Move, data: Any = None, files: Any = None
    ) -> None:
        initial = {"move": move.value, "revision": correction.revision}
        super().__init__(data, files, initial=initial, auto_id=f"{move}-%s")
        self.offered, self.tone = move, _TONES.get(move, "")
        self.fields["text"].label = _ASKED.get(move, _("Reason"))
