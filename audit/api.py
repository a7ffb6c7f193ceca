from django.db.models import QuerySet
from rest_framework import serializers

from audit.models import Event
from common.api import filters
from common.api.fields import InstantField, Output


class EventSerializer(Output):
    chain = serializers.CharField(source="chain_id")
    sequence = serializers.IntegerField()
    at = InstantField()
    actor = serializers.CharField(help_text="A username; empty for the portal's own decisions.")
    actor_name = serializers.CharField()
    actor_firm = serializers.CharField()
    action = serializers.CharField()
    subject = serializers.CharField()
    subject_name = serializers.CharField()
    title = serializers.CharField()
    details = serializers.ListField(child=serializers.CharField())
    data = serializers.DictField()  # type: ignore[assignment]
    previous_hash = serializers.CharField()
    hash = serializers.CharField()


class EventFilters(filters.Filters):
    fund = filters.text(method="of_fund", help_text="A fund's code.")
    actor = filters.text()
    action = filters.text()
    subject = filters.text()
    subject_name = filters.text(help_text="Such as an instruction's number.")
    since = filters.InstantFilter("at", "gte")
    before = filters.InstantFilter("at", "lt")

    def of_fund(self, events: QuerySet[Event], name: str, value: str) -> QuerySet[Event]:
        return events.filter(chain=f"fund:{value}")
