"""Form fields and behaviour that every page shares."""

import uuid
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from datetime import date, datetime
from decimal import Decimal
from typing import Any, NamedTuple

from django import forms
from django.core import signing
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.forms.renderers import TemplatesSetting
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from common import file_checks, wording
from common.bank_details import (
    ACCOUNT_LIMIT,
    BANK_CODE_DOUBTFUL,
    BANK_CODE_LENGTH,
    BankDetails,
    bank_code_is_doubtful,
    tidy_number,
)
from common.business_time import PLAUSIBLE_YEARS
from common.files import store_file
from common.models import StoredFile
from common.money import format_amount, parse_amount
from common.phrases import Labelled
from common.refusals import IMPLAUSIBLE_YEAR, NOT_FOUND, Refusal
from common.tables.sheets import check_size
from common.text import NAME_LIMIT, REASON_LIMIT, check_text


class Renderer(TemplatesSetting):
    form_template_name = "forms/form.html"
    field_template_name = "forms/field.html"


@contextmanager
def as_field_error() -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        raise ValidationError(wording.explain(refusal), code=refusal.code) from refusal


class Form(forms.Form):
    required_css_class = "required"

    @contextmanager
    def showing_refusals(self) -> Iterator[None]:
        """Put a service's refusal beside its field, so that the page keeps what was typed."""
        try:
            yield
        except Refusal as refusal:
            if refusal.ground is NOT_FOUND:
                raise
            field = self.fields.get(refusal.field or "")
            shown = field is not None and not field.widget.is_hidden
            self.add_error(refusal.field if shown else None, wording.explain(refusal))

    def renew_hidden_fields(self) -> None:
        """After a refusal, make them stand for what the page now shows."""
        data = QueryDict(mutable=True)
        data.update(self.data)
        for field in self.hidden_fields():
            data[field.html_name] = str(field.initial or "")
        self.data = data


class TextField(forms.CharField):
    """No `maxlength` reaches the browser, which would silently cut what is pasted."""

    def __init__(self, limit: int, *, lines: bool = False, **kwargs: Any) -> None:
        if lines:
            kwargs.setdefault("widget", forms.Textarea({"rows": 2}))
        super().__init__(**kwargs)
        self.limit, self.lines = limit, lines

    def clean(self, value: Any) -> str:
        with as_field_error():
            text = self.to_python(value) or ""
            check_text(text, self.limit, required=self.required, lines=self.lines)
        return str(super().clean(value))


class NumberField(TextField):
    """An account number or bank code: text, however much it looks like a number."""

    widget = forms.TextInput({"class": "figures", "autocomplete": "off", "spellcheck": "false"})

    def to_python(self, value: Any) -> str:
        return tidy_number(super().to_python(value) or "")


class AmountField(forms.Field):
    widget = forms.TextInput({"class": "amount", "inputmode": "decimal", "autocomplete": "off"})

    def to_python(self, value: Any) -> Decimal | None:
        if value in self.empty_values:
            return None
        with as_field_error():
            return parse_amount(str(value))

    def prepare_value(self, value: Any) -> Any:
        return format_amount(value) if isinstance(value, Decimal) else value


def _plausible_year(value: date) -> None:
    if value.year not in PLAUSIBLE_YEARS:
        with as_field_error():
            raise IMPLAUSIBLE_YEAR()


class DateField(forms.DateField):
    widget = forms.DateInput({"type": "date"}, format="%Y-%m-%d")
    input_formats = ["%Y-%m-%d"]  # never day and month in an order that the language decides
    default_validators = [_plausible_year]


class InstantField(forms.DateTimeField):
    widget = forms.DateTimeInput({"type": "datetime-local"}, format="%Y-%m-%dT%H:%M")
    input_formats = ["%Y-%m-%dT%H:%M"]
    default_validators = [_plausible_year]

    def to_python(self, value: Any) -> datetime | None:
        try:
            return super().to_python(value)
        except OverflowError as error:
            raise ValidationError(self.error_messages["invalid"], code="invalid") from error


class EnumField(forms.TypedChoiceField):
    def __init__(self, members: Iterable[Labelled], *, blank: Any = None, **kwargs: Any) -> None:
        members = list(members)
        choices = ([("", blank)] if blank else []) + wording.choices(members)
        super().__init__(choices=choices, coerce=type(members[0]), **kwargs)


class RequestKeyField(TextField):
    """Made when the form is shown, so that a double click or a reload creates one thing."""

    def __init__(self) -> None:
        super().__init__(64, widget=forms.HiddenInput, initial=lambda: uuid.uuid4().hex)


class KeptFileInput(forms.FileInput):
    template_name = "forms/kept_file.html"

    def value_from_datadict(self, data: Mapping[str, Any], files: Any, name: str) -> Any:
        return files.get(name) or data.get(f"{name}-kept")

    def use_required_attribute(self, initial: Any) -> bool:
        return False

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        context = super().get_context(name, value, attrs)
        if isinstance(value, StoredFile):
            context["kept"] = self.describe(value)
        return context

    def describe(self, file: StoredFile) -> dict[str, str]:
        return {"name": file.name, "token": _kept_signer().sign(str(file.pk))}


def _kept_signer() -> signing.TimestampSigner:
    return signing.TimestampSigner(salt="kept-file")


class KeptFileField(forms.Field):
    """An upload that survives a refusal elsewhere on the form. Browsers forget chosen files."""

    widget = KeptFileInput
    default_error_messages = {"gone": _("Choose the file again.")}

    def __init__(self, allowed: Collection[str], **kwargs: Any) -> None:
        self.allowed = allowed
        self.kept: StoredFile | None = None
        super().__init__(**kwargs)

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return {"accept": ",".join(self.allowed), "data-largest": file_checks.LARGEST_FILE}

    def to_python(self, value: Any) -> StoredFile | None:
        if isinstance(value, UploadedFile):
            with as_field_error():
                content = value.read(file_checks.LARGEST_FILE + 1)
                self.kept = store_file(name=value.name or "", content=content, allowed=self.allowed)
        elif value:
            try:
                pk = _kept_signer().unsign(value, max_age=24 * 60 * 60)
                self.kept = StoredFile.objects.get(pk=pk, content_type__in=self.allowed)
            except (signing.BadSignature, StoredFile.DoesNotExist) as error:
                raise ValidationError(self.error_messages["gone"], code="gone") from error
        return self.kept

    def bound_data(self, data: Any, initial: Any) -> StoredFile | None:
        return self.kept


class Upload(NamedTuple):
    name: str
    content: bytes


class TableField(forms.FileField):
    """A file of data. Its size is checked here, and its content by whatever reads it."""

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return {"data-largest": file_checks.LARGEST_FILE}

    def clean(self, data: Any, initial: Any = None) -> Upload | None:
        if not (file := super().clean(data, initial)):
            return None
        with as_field_error():
            check_size(content := file.read(file_checks.LARGEST_FILE + 1))
        return Upload(file.name, content)


class ReasonForm(Form):
    reason = TextField(REASON_LIMIT, lines=True, label=_("Reason"))


class BankDetailsForm(Form):
    payee_name = TextField(NAME_LIMIT, label=_("Payee name"))
    payee_account = NumberField(ACCOUNT_LIMIT, label=_("Payee account"))
    payee_bank = TextField(NAME_LIMIT, label=_("Payee bank"))
    payee_bank_code = NumberField(BANK_CODE_LENGTH, label=_("CNAPS code"))
    bank_code_checked = forms.BooleanField(
        required=False, label=_("I have checked this CNAPS code and it is right")
    )

    @property
    def bank_code_in_doubt(self) -> bool:
        return bank_code_is_doubtful(tidy_number(self["payee_bank_code"].value() or ""))

    def clean(self) -> None:
        if self.bank_code_in_doubt and not self.cleaned_data.get("bank_code_checked"):
            warning = BANK_CODE_DOUBTFUL(bank_code=self["payee_bank_code"].value())
            self.add_error("payee_bank_code", wording.explain(warning))

    def bank_details(self) -> BankDetails:
        return BankDetails(**{name: self.cleaned_data[name] for name in BankDetails.__match_args__})


class CodeField(TextField):
    """A one-time code or a recovery code. It is never shown again: it may have been spent."""

    def __init__(self, **kwargs: Any) -> None:
        attrs = {"class": "code", "autocomplete": "one-time-code", "spellcheck": "false"}
        kwargs.setdefault("label", _("One-time code"))
        super().__init__(20, widget=forms.TextInput(attrs), **kwargs)

    def prepare_value(self, value: Any) -> str:
        return ""
