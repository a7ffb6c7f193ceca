"""Serializer fields that apply the same checks as the pages' fields."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from copy import copy, deepcopy
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.validators import ProhibitSurrogateCharactersValidator

from common import wording
from common.bank_details import (
    ACCOUNT_LIMIT,
    BANK_CODE_DOUBTFUL,
    BANK_CODE_LENGTH,
    bank_code_is_doubtful,
    tidy_number,
)
from common.business_time import PLAUSIBLE_YEARS
from common.money import parse_amount
from common.phrases import Labelled
from common.refusals import IMPLAUSIBLE_YEAR, Refusal
from common.text import NAME_LIMIT, REASON_LIMIT, REQUEST_KEY_LIMIT, check_text

MOST_UNKNOWN_FIELDS_NAMED = 20


@contextmanager
def as_field_error() -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        raise serializers.ValidationError(wording.explain(refusal), refusal.code) from refusal


def validated(
    serializer: type[serializers.Serializer[Any]], data: Any, **context: Any
) -> dict[str, Any]:
    bound = serializer(data=data, context=context)
    bound.is_valid(raise_exception=True)
    return dict(bound.validated_data)


def request_key(request: Request) -> str:
    key = request.headers.get("Idempotency-Key", "")
    check_text(key, REQUEST_KEY_LIMIT, field="Idempotency-Key", required=False)
    return key


class Output(serializers.Serializer[Any]):
    def get_fields(self) -> dict[str, serializers.Field[Any, Any, Any, Any]]:
        return {name: _fresh(field) for name, field in self._declared_fields.items()}


def _fresh(declared: Any) -> Any:
    """DRF builds each field anew for every answer. Binding alters only a field's own attributes,
    so a shallow copy will do.
    """
    if isinstance(declared, serializers.Serializer) and "fields" in vars(declared):
        return deepcopy(declared)
    field = copy(declared)
    if child := getattr(declared, "child", None):
        field.child = _fresh(child)
        field.child.parent = field
    return field


class Input(serializers.Serializer[Any]):
    # No docstring here: the schema would repeat it for every request body.

    def get_fields(self) -> dict[str, serializers.Field[Any, Any, Any, Any]]:
        fields = super().get_fields()
        for field in fields.values():
            field.allow_null = field.allow_null or not field.required
        return fields

    def to_internal_value(self, data: Any) -> Any:
        # A misspelt `arrive_by` must not be dropped in silence.
        if isinstance(data, Mapping) and (unknown := sorted(set(data) - set(self.fields))):
            message = _("There is no such field.")
            named = [name[:NAME_LIMIT] for name in unknown[:MOST_UNKNOWN_FIELDS_NAMED]]
            raise serializers.ValidationError(dict.fromkeys(named, message), "unknown_field")
        by_source = {field.source: field for field in self.fields.values()}
        return {
            name: _empty_value(by_source[name]) if value is None else value
            for name, value in super().to_internal_value(data).items()
        }


def _empty_value(field: serializers.Field[Any, Any, Any, Any]) -> Any:
    """What null stands for in an optional field."""
    match field:
        case serializers.CharField() | serializers.ChoiceField():
            return ""
        case serializers.ListField():
            return []
        case serializers.BooleanField():
            return False
    return None


class ListField(serializers.ListField):
    """Counts the items before it reads them, since reading one may cost a query."""

    def __init__(self, child: Any, limit: int, **kwargs: Any) -> None:
        super().__init__(child=child, max_length=limit, **kwargs)

    def run_child_validation(self, data: Any) -> Any:
        if len(data) > (self.max_length or 0):
            self.fail("max_length", max_length=self.max_length)
        return super().run_child_validation(data)


class TextField(serializers.CharField):
    default_error_messages = {"invalid": _("Send this as a JSON string.")}

    def __init__(self, limit: int, *, lines: bool = False, **kwargs: Any) -> None:
        kwargs.setdefault("allow_blank", not kwargs.get("required", True))
        super().__init__(max_length=limit, **kwargs)
        self.limit, self.lines = limit, lines
        # `check_text` refuses surrogates first, and this validator walks every character in Python.
        self.validators = [
            each
            for each in self.validators
            if not isinstance(each, ProhibitSurrogateCharactersValidator)
        ]

    def to_internal_value(self, data: Any) -> str:
        # An account number sent as a JSON number may already have lost digits.
        if not isinstance(data, str):
            self.fail("invalid")
        text = self.tidy(super().to_internal_value(data))
        with as_field_error():
            check_text(text, self.limit, required=False, lines=self.lines)
        return text

    def tidy(self, text: str) -> str:
        return text


class NumberField(TextField):
    def tidy(self, text: str) -> str:
        return tidy_number(text)


@extend_schema_field({"type": "string", "format": "decimal", "example": "1250000.00"})
class AmountField(serializers.Field[Decimal, Any, str, Any]):
    default_error_messages = {
        "invalid_amount": _('Send the amount as a JSON string, such as "1250000.00".')
    }

    def to_internal_value(self, data: Any) -> Decimal:
        if not isinstance(data, str):
            self.fail("invalid_amount")
        with as_field_error():
            return parse_amount(data)

    def to_representation(self, value: Decimal) -> str:
        return f"{value:.2f}"


def _plausible(value: date) -> None:
    if value.year not in PLAUSIBLE_YEARS:
        with as_field_error():
            raise IMPLAUSIBLE_YEAR()


class DateField(serializers.DateField):
    default_validators = [_plausible]


class InstantField(serializers.DateTimeField):
    """ISO 8601. A time without an offset is Beijing time."""

    default_validators = [_plausible]

    def to_internal_value(self, value: Any) -> datetime:
        return super().to_internal_value(with_plus_restored(value))


def with_plus_restored(value: Any) -> Any:
    """In a query string, the "+" of an offset that nobody escaped arrives as a space."""
    return value.strip().replace(" ", "+") if isinstance(value, str) and "T" in value else value


@extend_schema_field({"type": "string", "pattern": r"^\d{2}:\d{2}$", "example": "14:30"})
class TimeOfDayField(serializers.TimeField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(format="%H:%M", input_formats=["%H:%M"], **kwargs)

    def to_internal_value(self, value: Any) -> Any:
        return None if value == "" else super().to_internal_value(value)


class EnumField(serializers.ChoiceField):
    def __init__(self, enumeration: type[Labelled], **kwargs: Any) -> None:
        super().__init__([member.value for member in enumeration], **kwargs)
        self.enumeration = enumeration
        self.error_messages["invalid_choice"] = format_lazy(
            "{} {}", _("Use one of these values:"), ", ".join(enumeration)
        )

    def to_internal_value(self, data: Any) -> Any:
        value = super().to_internal_value(data)
        return self.enumeration(value) if value else value


class CodedMessageSerializer(Output):
    code = serializers.CharField(help_text="Stable: programs may branch on it.")
    message = serializers.CharField()


@extend_schema_field(CodedMessageSerializer(many=True))
class BankCodeWarningsField(serializers.Field[str, Any, Any, Any]):
    def __init__(self) -> None:
        super().__init__(source="payee_bank_code", read_only=True)

    def to_representation(self, value: str) -> list[dict[str, str]]:
        if not bank_code_is_doubtful(value):
            return []
        doubt = BANK_CODE_DOUBTFUL(bank_code=value)
        return [{"code": doubt.code, "message": wording.explain(doubt)}]


class ReasonSerializer(Input):
    reason = TextField(REASON_LIMIT, lines=True)


class BankDetailsSerializer(Input):
    payee_name = TextField(NAME_LIMIT)
    payee_account = NumberField(ACCOUNT_LIMIT)
    payee_bank = TextField(NAME_LIMIT)
    payee_bank_code = NumberField(BANK_CODE_LENGTH, help_text="The 12-digit CNAPS code.")


class HasPayeeSerializer(Output):
    payee_name = serializers.CharField()
    payee_account = serializers.CharField()
    payee_bank = serializers.CharField()
    payee_bank_code = serializers.CharField()
    warnings = BankCodeWarningsField()
