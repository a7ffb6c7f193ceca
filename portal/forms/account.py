from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from common.forms import CodeField, Form, NumberField, TextField
from common.text import NAME_LIMIT
from common.wording import choices
from funds.models import Invitation, User
from funds.rules.vocabulary import SCOPES_OF, Role, Scope
from funds.services.tokens import LONGEST_LIFE_DAYS

PASSWORD_LIMIT = 200


class PasswordField(TextField):
    def __init__(self, autocomplete: str, **kwargs: Any) -> None:
        widget = forms.PasswordInput({"autocomplete": autocomplete})
        super().__init__(PASSWORD_LIMIT, strip=False, widget=widget, **kwargs)


class LoginForm(Form):
    username = TextField(
        40,
        label=_("Username"),
        widget=forms.TextInput({"autocomplete": "username", "autofocus": True}),
    )
    password = PasswordField("current-password", label=_("Password"))


class CodeForm(Form):
    code = CodeField()


class NewPasswordForm(Form):
    new_password = PasswordField(
        "new-password", label=_("New password"), help_text=_("At least 12 characters.")
    )
    repeated = PasswordField("new-password", label=_("New password again"))

    def clean(self) -> None:
        typed = [self.cleaned_data.get(name) for name in ("new_password", "repeated")]
        if all(typed) and typed[0] != typed[1]:
            self.add_error("repeated", _("The two passwords differ."))


class InvitationForm(NewPasswordForm):
    activation_code = NumberField(
        20,
        label=_("Activation code"),
        help_text=_("Eight digits, from the administrator who did not give you the link."),
    )

    field_order = ["activation_code"]

    def __init__(self, invitation: Invitation, *args: Any) -> None:
        super().__init__(*args)
        if not invitation.needs_code:
            del self.fields["activation_code"]


class ChangePasswordForm(NewPasswordForm):
    old_password = PasswordField("current-password", label=_("Current password"))

    field_order = ["old_password"]


class TokenForm(Form):
    name = TextField(NAME_LIMIT, label=_("What it is for"))
    scopes = forms.TypedMultipleChoiceField(
        label=_("Scopes"), coerce=Scope, widget=forms.CheckboxSelectMultiple, initial=[Scope.READ]
    )
    days = forms.IntegerField(
        label=_("Days until it expires"), min_value=1, max_value=LONGEST_LIFE_DAYS, initial=90
    )
    code = CodeField()

    def __init__(self, owner: User, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["scopes"].choices = choices(SCOPES_OF[Role(owner.role)])  # type: ignore[attr-defined]
