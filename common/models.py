import uuid

from django.db import models

from common.db import append_only


class StoredFile(models.Model):
    """An upload that passed its checks. Whoever refers to it decides who may see it."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    name = models.CharField(max_length=120)
    content_type = models.CharField(max_length=40)
    size = models.PositiveIntegerField()
    pages = models.PositiveSmallIntegerField()
    sha256 = models.CharField(max_length=64)
    path = models.CharField(max_length=120)

    class Meta:
        triggers = [append_only()]

    def __str__(self) -> str:
        return self.name


class Usage(models.Model):
    """How much of a rate limit is spent. The table is unlogged, so no request waits for a disk."""

    key = models.TextField(primary_key=True)
    used = models.BigIntegerField()
    ends_at = models.DateTimeField()

    def __str__(self) -> str:
        return self.key
