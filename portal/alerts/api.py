from typing import Any

from django.conf import settings
from django.db.models import QuerySet
from django_filters.rest_framework import CharFilter, ChoiceFilter
from drf_spectacular.utils import extend_schema_field
from rest_framework import mixins, serializers

from common.api.filters import Filters
from funds.api.resources import Resource
from notifications import queries
from notifications.models import Notification


class NotificationItemSerializer(serializers.Serializer[Any]):
    number = serializers.CharField(allow_blank=True)
    caption = serializers.CharField(allow_blank=True)
    message = serializers.CharField(allow_blank=True)
    url = serializers.CharField()


class NotificationSerializer(serializers.ModelSerializer[Notification]):
    type = serializers.CharField(source="key")
    title = serializers.CharField()
    urgent = serializers.BooleanField(source="topic.urgent")
    fund = serializers.CharField(source="fund_code", allow_blank=True)
    items = serializers.SerializerMethodField(help_text="The first five of `count`.")

    class Meta:
        model = Notification
        fields = ["id", "type", "title", "urgent", "at", "read_at", "fund", "count", "items"]

    @extend_schema_field(NotificationItemSerializer(many=True))
    def get_items(self, notification: Notification) -> Any:
        items = [
            {**item, "message": message, "url": settings.PUBLIC_URL + item["link"]}
            for item, message in notification.lines
        ]
        return NotificationItemSerializer(items, many=True).data


class NotificationFilters(Filters):
    unread = ChoiceFilter(choices=[("true", "true"), ("false", "false")], method="by_reading")
    fund = CharFilter("fund_code", max_length=12)

    def by_reading(
        self, rows: QuerySet[Notification], name: str, value: str
    ) -> QuerySet[Notification]:
        return rows.filter(read_at__isnull=value == "true")


class Inbox(mixins.ListModelMixin, Resource):
    """The messages of the token's owner, newest first."""

    topic = "Notifications"
    nouns = ("notification", "notifications")
    queryset = Notification.objects.none()
    serializer_class = NotificationSerializer
    filterset_class = NotificationFilters

    def get_queryset(self) -> QuerySet[Notification]:
        return queries.inbox_of(self.actor.pk)
