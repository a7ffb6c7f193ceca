"""Filters on lists, with the same checks as the fields of a request."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any

import django_filters
from django_filters.rest_framework import FilterSet

from common import forms, wording
from common.api.fields import with_plus_restored
from common.phrases import Labelled

LONGEST_FILTER = 150


class Filters(FilterSet):  # type: ignore[misc]
    pass


class DateFilter(django_filters.DateFilter):  # type: ignore[misc]
    field_class = forms.DateField


class _InstantField(forms.InstantField):
    def to_python(self, value: Any) -> datetime | None:
        return super().to_python(with_plus_restored(value))


class InstantFilter(django_filters.DateTimeFilter):  # type: ignore[misc]
    field_class = _InstantField


def text(field_name: str | None = None, **kwargs: Any) -> Any:
    return django_filters.CharFilter(field_name, max_length=LONGEST_FILTER, **kwargs)


def any_of(members: Iterable[Labelled]) -> Any:
    return django_filters.MultipleChoiceFilter(
        choices=wording.choices(members), distinct=False, help_text="Repeat it for several."
    )
