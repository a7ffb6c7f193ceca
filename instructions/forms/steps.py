"""What a person types beside a step on an existing instruction."""

from collections.abc import Sequence
from typing import Any, cast

from django import forms
from django.utils.translation import gettext_lazy as _

from common import wording
from common.file_checks import SCANS
from common.forms import (
    CodeField,
    EnumField,
    Form,
    InstantField,
    KeptFileField,
    ReasonForm,
    TextField,
)
from common.text import NAME_LIMIT, REASON_LIMIT, REFERENCE_LIMIT
from instructions.models.records import MESSAGE_LIMIT
from instructions.rules.states import BankOutcome
from instructions.services.inspecting import Comparison
from instructions.services.paying import PHONE_LIMIT, Call


class SigningForm(Form):
    code = CodeField(required=False)


class SignedReasonForm(SigningForm, ReasonForm):
    pass


class AcceptForm(ReasonForm):
    reasons_seen = TextField(64, widget=forms.HiddenInput)


class CallForm(Form):
    contact = TextField(NAME_LIMIT, label=_("Who answered the call-back"))
    phone = TextField(PHONE_LIMIT, label=_("Number called"))

    def suggest(self, phones: Sequence[str]) -> None:
        self.fields["phone"].help_text = _("Authorized numbers: %(phones)s") % {
            "phones": wording.listed(phones)
        }

    def call(self) -> Call | None:
        contact, phone = self.cleaned_data["contact"], self.cleaned_data["phone"]
        return Call(contact, phone) if contact or phone else None


class OptionalCallForm(CallForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for field in self.fields.values():
            field.required = False


class BankReferenceField(TextField):
    widget = forms.TextInput({"class": "figures", "autocomplete": "off"})

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(REFERENCE_LIMIT, **{"label": _("Bank reference"), **kwargs})


class PaymentForm(Form):
    bank_reference = BankReferenceField()


class QueryForm(Form):
    text = TextField(REASON_LIMIT, lines=True, label=_("Question or reason"))
    suspends = forms.BooleanField(required=False, label=_("Suspend it until this is settled"))
    wants_documents = forms.BooleanField(required=False, label=_("Ask for documents"))
    reply_by = InstantField(required=False, label=_("Reply by"))


class CloseQueryForm(ReasonForm):
    query_id = forms.UUIDField(widget=forms.HiddenInput)


class MessageForm(Form):
    text = TextField(MESSAGE_LIMIT, lines=True, label=_("Message"))
    file = KeptFileField(SCANS, required=False, label=_("Document"))


class DeclarationForm(Form):
    outcome = EnumField(BankOutcome, label=_("What happened"))
    evidence = TextField(REASON_LIMIT, lines=True, label=_("Evidence"))
    bank_reference = BankReferenceField(
        required=False, help_text=_("Required unless the payment failed.")
    )
    file = KeptFileField(SCANS, required=False, label=_("Document"))

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if possible := self.initial.get("outcomes"):
            cast(EnumField, self.fields["outcome"]).choices = wording.choices(possible)


class DeclarationDecisionForm(Form):
    declaration_id = forms.UUIDField(widget=forms.HiddenInput)


class DeclineDeclarationForm(DeclarationDecisionForm, ReasonForm):
    pass


class TemplateForm(Form):
    name = TextField(NAME_LIMIT, label=_("Name of the template"))


class InspectionForm(Form):
    """No answer is chosen in advance: each is a person's own finding."""

    note = TextField(
        REASON_LIMIT,
        lines=True,
        required=False,
        label=_("Note"),
        help_text=_("Required if anything differs, which rejects the instruction."),
    )

    def __init__(self, comparisons: Sequence[Comparison], *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.comparisons = comparisons
        for each in comparisons:
            self.fields[each.name] = forms.ChoiceField(
                label=wording.fill(each.phrase.text, {"person": each.person}),
                choices=[("agrees", _("Agrees")), ("differs", _("Differs"))],
                widget=forms.RadioSelect,
            )

    @property
    def items(self) -> list[tuple[Comparison, forms.BoundField]]:
        return [(each, self[each.name]) for each in self.comparisons]

    def agrees(self) -> dict[str, bool]:
        return {each.name: self.cleaned_data[each.name] == "agrees" for each in self.comparisons}
