from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from authorizations.forms.paper import PaperForm
from authorizations.rules.standing import STANDING_KINDS
from authorizations.services.standing import StandingContent
from common import wording
from common.forms import AmountField
from funds.models import User
from funds.queries import visible_funds
from funds.rules.vocabulary import Kind


class StandingForm(PaperForm):
    fund = forms.ChoiceField(
        label=_("Fund"), help_text=_("It takes effect under the same rule as the fund's notices.")
    )
    kinds = forms.TypedMultipleChoiceField(
        label=_("Kinds of payment covered"),
        choices=wording.choices(STANDING_KINDS),
        coerce=Kind,
        initial=[Kind.FEE.value],
        widget=forms.CheckboxSelectMultiple,
        error_messages={"required": _("Tick at least one kind of payment.")},
    )
    limit = AmountField(label=_("Limit per payment (yuan)"))
    monthly_limit = AmountField(
        label=_("Limit per month (yuan)"), required=False, help_text=_("Leave empty for no limit.")
    )

    def __init__(self, actor: User, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        funds = [(fund.code, str(fund)) for fund in visible_funds(actor)]
        blank = [] if len(funds) == 1 else [("", _("Choose…"))]
        self.fields["fund"].choices = [*blank, *funds]  # type: ignore[attr-defined]
        self.fields["notice_date"].label = _("Date on the sealed paper")
        self.fields["scan"].label = _("Scan of the sealed paper")
        self.fields["ends_at"].help_text = _("Leave empty to last until it is ended or replaced.")

    def content(self) -> StandingContent:
        typed = self.cleaned_data
        return StandingContent(
            fund_code=typed["fund"],
            kinds=typed["kinds"],
            limit=typed["limit"],
            monthly_limit=typed["monthly_limit"],
            **self.paper(),
        )
