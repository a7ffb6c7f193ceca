from typing import Any, cast

from django import forms
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from common.bank_details import ACCOUNT_LIMIT
from common.forms import CodeField, EnumField, Form, NumberField, ReasonForm, TextField
from common.text import NAME_LIMIT, to_half_width
from funds import queries
from funds.models import User
from funds.rules.identifiers import CODE_LIMIT, EMAIL_LIMIT, PHONE_LIMIT, USERNAME_LIMIT
from funds.rules.vocabulary import ROLES_AT, FirmKind, Rail, Role
from funds.services.setup import Person
from funds.views.request import PageRequest
from funds.views.step_up import code_holds_until

CHOOSE = _("Choose…")


class ShortCodeField(TextField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(CODE_LIMIT, help_text=_("2 to 12 letters and digits."), **kwargs)

    def to_python(self, value: Any) -> str:
        return to_half_width(super().to_python(value) or "").upper()


class CodeChoiceField(forms.ModelChoiceField):  # type: ignore[type-arg]
    """A firm or a fund. The form narrows the choice to what the person may see."""

    def __init__(self, **kwargs: Any) -> None:
        kwargs.setdefault("empty_label", CHOOSE)
        super().__init__(None, to_field_name="code", **kwargs)


class ChoosingForm(Form):
    def offer(self, name: str, rows: QuerySet[Any]) -> None:
        cast(CodeChoiceField, self.fields[name]).queryset = rows


class FirmForm(Form):
    kind = EnumField([FirmKind.MANAGER, FirmKind.AUDITOR], label=_("Kind of firm"))
    code = ShortCodeField(label=_("Firm code"))
    name = TextField(NAME_LIMIT, label=_("Firm name"))


class PeopleFilter(ChoosingForm):
    firm = CodeChoiceField(label=_("Firm"), required=False, empty_label=_("All firms"))
    text = TextField(NAME_LIMIT, label=_("Name or username"), required=False)

    def __init__(self, actor: User, *args: Any) -> None:
        super().__init__(*args)
        self.offer("firm", queries.administered_firms(actor))

    def narrow(self, people: QuerySet[User]) -> QuerySet[User]:
        if not self.is_valid():
            return people.none()
        if firm := self.cleaned_data["firm"]:
            people = people.filter(firm=firm)
        text = self.cleaned_data["text"]
        return people.filter(Q(name__icontains=text) | Q(username__icontains=text))


class ContactForm(Form):
    email = TextField(
        EMAIL_LIMIT,
        label=_("E-mail address"),
        required=False,
        help_text=_("For notifications. Invitations are never sent by e-mail."),
    )
    phone = TextField(PHONE_LIMIT, label=_("Phone number"), required=False)


class PersonForm(ChoosingForm, ContactForm):
    firm = CodeChoiceField(label=_("Firm"))
    name = TextField(NAME_LIMIT, label=_("Full name"))
    username = TextField(
        USERNAME_LIMIT, label=_("Username"), help_text=_("It cannot be changed later.")
    )

    field_order = ["firm", "role", "name", "username"]

    def __init__(self, actor: User, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.offer("firm", queries.administered_firms(actor))
        if actor.at_manager:
            self.initial["firm"] = actor.firm.code
        roles = Role if actor.at_custodian else ROLES_AT[FirmKind.MANAGER]
        self.fields["role"] = EnumField(roles, blank=CHOOSE, label=_("Role"))
        self.order_fields(self.field_order)

    def clean_username(self) -> str:
        return to_half_width(self.cleaned_data["username"]).lower()

    def person(self) -> Person:
        return Person(**{name: self.cleaned_data[name] for name in self.fields if name != "firm"})


class RoleForm(ReasonForm):
    def __init__(self, person: User, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        roles = ROLES_AT[FirmKind(person.firm.kind)]
        self.fields["role"] = EnumField(roles, label=_("New role"), initial=person.role)
        self.order_fields(["role"])


class AssignmentForm(ChoosingForm):
    fund = CodeChoiceField(label=_("Fund"))

    def __init__(self, actor: User, auditor: User, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.offer("fund", queries.visible_funds(actor).exclude(auditors=auditor))


class AccountForm(Form):
    number = NumberField(ACCOUNT_LIMIT, label=_("Account number"))
    name = TextField(NAME_LIMIT, label=_("Account name"))
    bank = TextField(NAME_LIMIT, label=_("Bank that keeps it"))


class ApprovalForm(Form):
    """Asks for a one-time code unless one still holds."""

    code = CodeField(required=False)

    def __init__(self, request: PageRequest, *args: Any) -> None:
        super().__init__(*args)
        if code_holds_until(request):
            del self.fields["code"]

    @property
    def typed_code(self) -> str:
        return str(self.cleaned_data.get("code", ""))


class RailForm(ApprovalForm, ReasonForm):
    rail = EnumField(Rail, label=_("Payment rail"))
    field_order = ["rail", "reason", "code"]


class DeclineForm(ReasonForm):
    step = forms.CharField(widget=forms.HiddenInput, initial="decline")
