from rest_framework import serializers

from audit.models import Event


class EventSerializer(serializers.ModelSerializer[Event]):
    chain = serializers.CharField(source="chain_id")
    title = serializers.CharField()
    details = serializers.ListField(child=serializers.CharField())

    class Meta:
        model = Event
        fields = [
            "chain",
            "sequence",
            "at",
            "actor",
            "actor_name",
            "actor_firm",
            "action",
            "subject",
            "subject_name",
            "title",
            "details",
            "data",
            "previous_hash",
            "hash",
        ]
