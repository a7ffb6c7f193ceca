import uuid

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext

from common import wording
from common.db import never_deleted
from common.phrases import Labelled
from common.phrases import translatable as _
from common.sealing import SealedField
from common.text import NAME_LIMIT
from notifications.topics import Item, Topic, describe, topic_of

ADDRESS_LIMIT = 300


class Notification(models.Model):
    """One person's message about `count` records, of which `items` names the first few."""

    # People are never deleted, and a constraint would lock their rows in every fund's changes.
    recipient = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        related_name="+",
        db_constraint=False,
        db_index=False,
    )
    at = models.DateTimeField()
    key = models.CharField(max_length=60)
    fund_code = models.CharField(max_length=12, blank=True)
    fund_name = models.CharField(max_length=NAME_LIMIT, blank=True)
    count = models.PositiveIntegerField()
    items = models.JSONField()
    list_link = models.CharField(max_length=ADDRESS_LIMIT)  # where the rest are found
    read_at = models.DateTimeField(null=True)

    class Meta:
        indexes = [
            models.Index(fields=["recipient", "id"], name="inbox"),
            models.Index(fields=["recipient", "at"], condition=Q(read_at=None), name="unread"),
        ]

    def __str__(self) -> str:
        return self.key

    @property
    def topic(self) -> Topic:
        return topic_of(self.key)

    @property
    def title(self) -> str:
        return gettext(self.topic.title)

    @property
    def lines(self) -> list[tuple[Item, str]]:
        return [(item, describe(self.topic, item["figures"])) for item in self.items]

    @property
    def unnamed(self) -> int:
        return self.count - len(self.items)


class Preference(models.Model):
    """A person without a row has the defaults."""

    user = models.OneToOneField(
        settings.AUTH_USER_MODEL, models.PROTECT, primary_key=True, related_name="+"
    )
    wants_mail = models.BooleanField(default=True)
    language = models.CharField(max_length=10, default=settings.LANGUAGE_CODE)

    def __str__(self) -> str:
        return self.language


class Reminded(models.Model):
    """Written with a timed reminder, so that it is sent once however often the sweep runs."""

    key = models.CharField(primary_key=True, max_length=200)

    def __str__(self) -> str:
        return self.key


class Webhook(models.Model):
    """A line of the allow-list. It gets its firm's events once it has a secret."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    firm = models.ForeignKey("funds.Firm", models.PROTECT, related_name="+")
    name = models.CharField(max_length=NAME_LIMIT)
    address = models.CharField(max_length=ADDRESS_LIMIT)
    sealed_secret = SealedField(blank=True)
    secrets_issued = models.PositiveIntegerField(default=0)
    allowed_at = models.DateTimeField()
    removed_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["firm", "address"], condition=Q(removed_at=None), name="allowed_once"
            )
        ]
        triggers = [never_deleted()]

    def __str__(self) -> str:
        return self.name

    @property
    def audit_key(self) -> str:
        return f"webhook:{self.pk}"


class DeliveryState(Labelled):
    PENDING = "pending", _("To be tried again")
    SENT = "sent", _("Delivered")
    FAILED = "failed", _("Given up")
    CANCELLED = "cancelled", _("No longer wanted")


class Delivery(models.Model):
    """A mail or a webhook's event on its way out. Its times are real ones, not a demo's."""

    public_id = models.UUIDField(default=uuid.uuid4, editable=False)  # the same in every attempt
    key = models.CharField(max_length=60)
    notification = models.ForeignKey(Notification, models.PROTECT, related_name="mails", null=True)
    webhook = models.ForeignKey(Webhook, models.PROTECT, related_name="deliveries", null=True)
    body = models.TextField(blank=True)  # a webhook's; a mail is worded when it is sent
    state = models.CharField(
        max_length=12, choices=wording.choices(DeliveryState), default=DeliveryState.PENDING.value
    )
    created_at = models.DateTimeField()
    due_at = models.DateTimeField()
    leased_until = models.DateTimeField(null=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    fault = models.JSONField(null=True)  # the last attempt's, as a key with figures
    sent_at = models.DateTimeField(null=True)

    class Meta:
        indexes = [
            models.Index(
                fields=["webhook", "due_at"], condition=Q(state="pending"), name="deliveries_due"
            ),
            models.Index(
                fields=["id"],
                condition=Q(state__in=["pending", "failed"], fault__isnull=False),
                name="deliveries_in_trouble",
            ),
        ]
        constraints = [
            models.CheckConstraint(
                condition=Q(notification=None) ^ Q(webhook=None), name="mail_or_webhook"
            )
        ]

    def __str__(self) -> str:
        return str(self.public_id)

    @property
    def title(self) -> str:
        return gettext(topic_of(self.key).title)

    @property
    def fault_in_words(self) -> str:
        return wording.sentence(self.fault["key"], self.fault["figures"]) if self.fault else ""
