from typing import Any

from django import forms
from django.conf import settings
from django.utils.translation import gettext_lazy as _

from common.forms import CodeField, Form, TextField
from common.text import NAME_LIMIT
from funds.models import Firm
from funds.rules.vocabulary import FirmKind
from notifications.models import ADDRESS_LIMIT


class MailForm(Form):
    wants_mail = forms.BooleanField(required=False, label=_("Also send me these by e-mail"))
    language = forms.ChoiceField(choices=settings.LANGUAGES, label=_("Language of e-mails"))


class WebhookForm(Form):
    firm = forms.ModelChoiceField(
        Firm.objects.exclude(kind=FirmKind.AUDITOR),
        to_field_name="code",
        label=_("Firm whose events it gets"),
    )
    name = TextField(NAME_LIMIT, label=_("What it is for"))
    address = TextField(
        ADDRESS_LIMIT,
        label=_("Receiver's address"),
        widget=forms.TextInput({"inputmode": "url", "spellcheck": "false"}),
    )
    code = CodeField()

    def __init__(self, *args: Any, code_holds: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if code_holds:
            del self.fields["code"]
