from typing import Any

from django.conf import settings
from django.db.models import QuerySet
from django.urls import path
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import generics, serializers

from common.api.fields import validated
from funds.api.access import caller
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


class InboxQuery(serializers.Serializer[Any]):
    unread = serializers.BooleanField(required=False, help_text="Leave out what has been read.")


@extend_schema(parameters=[InboxQuery], tags=["notifications"])
class Inbox(generics.ListAPIView[Notification]):
    """The token's owner's messages, newest first."""

    serializer_class = NotificationSerializer
    queryset = Notification.objects.none()
    filter_backends = ()

    def get_queryset(self) -> QuerySet[Notification]:
        mine = queries.inbox_of(caller(self.request).pk)
        asked = validated(InboxQuery, self.request.query_params)
        return mine.filter(read_at=None) if asked.get("unread") else mine


urlpatterns = [path("notifications/", Inbox.as_view(), name="api-notifications")]
