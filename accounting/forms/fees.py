from collections.abc import Iterable
from typing import Any
from uuid import UUID

from django import forms
from django.utils.translation import gettext_lazy as _

from accounting.rules.fees import LOOK_BACK, Fee, Month
from accounting.services.fees import name_of
from common.forms import Form
from supervision.models import Payee


class FeePayeeForm(Form):
    def __init__(
        self, data: Any = None, *, fees: Iterable[Fee], register: Iterable[Payee], month: Month
    ) -> None:
        super().__init__(data, initial={"first_month": str(month)})
        by_key = {fee.key: fee for fee in fees}
        payees = [(each.pk, f"{each.payee_name} · {each.payee_account}") for each in register]
        months = reversed((month - LOOK_BACK).through(month + 1))
        self.fields = {
            "fee": forms.TypedChoiceField(
                label=_("Type of fee"),
                choices=[(key, name_of(fee)) for key, fee in by_key.items()],
                coerce=by_key.__getitem__,
            ),
            "payee": forms.TypedChoiceField(
                label=_("Fee payee"), choices=[("", _("Choose…")), *payees], coerce=UUID
            ),
            "first_month": forms.TypedChoiceField(
                label=_("First month to raise"),
                help_text=_("Leave out any month whose fee was paid outside the portal."),
                choices=[(str(each), str(each)) for each in months],
                coerce=Month.parse,
            ),
        }
