from typing import Any

from django.utils.translation import gettext_lazy as _

from authorizations import refusals
from authorizations.services.steps import PAPER_FIELDS
from common import clock, wording
from common.file_checks import SCANS
from common.forms import DateField, Form, InstantField, KeptFileField, RequestKeyField, TextField
from common.text import NAME_LIMIT


class PaperForm(Form):
    """What is entered from any sealed paper."""

    request_key = RequestKeyField()
    notice_date = DateField(label=_("Date of the notice"), initial=clock.today)
    stated_at = InstantField(
        label=_("Stated effective time"), required=False, help_text=_("Beijing time")
    )
    ends_at = InstantField(
        label=_("End of authorization"),
        required=False,
        help_text=_("Leave empty to last until a later notice replaces it."),
    )
    scan = KeptFileField(
        SCANS,
        label=_("Scan of the notice"),
        help_text=_("With the company seal and the legal representative's signature."),
    )
    delegate = TextField(
        NAME_LIMIT,
        label=_("Delegate who signed"),
        required=False,
        help_text=_("Leave empty if the legal representative signed."),
    )
    power_of_attorney = KeptFileField(
        SCANS,
        label=_("Power of attorney"),
        required=False,
        help_text=_("Required where a delegate signed."),
    )

    def clean(self) -> None:
        """A kept power of attorney goes with the delegate's name; a fresh one needs it."""
        if self.cleaned_data.get("delegate") == "":
            if self.files.get("power_of_attorney"):
                self.add_error("delegate", wording.explain(refusals.DELEGATE_REQUIRED()))
            self.cleaned_data["power_of_attorney"] = None

    def paper(self) -> dict[str, Any]:
        return {name: self.cleaned_data[name] for name in PAPER_FIELDS}
