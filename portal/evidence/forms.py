from django.utils.translation import gettext_lazy as _

from common.forms import DateField, Form, NumberField
from common.text import REFERENCE_LIMIT


class PackForm(Form):
    from_date = DateField(
        required=False, label=_("First day of the period"), help_text=_("Empty: from the start.")
    )
    to_date = DateField(
        required=False, label=_("Last day of the period"), help_text=_("Empty: up to now.")
    )
    number = NumberField(REFERENCE_LIMIT, required=False, label=_("Or one instruction's number"))
