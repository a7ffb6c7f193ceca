import pgtrigger
from django.db import models
from django.utils.translation import gettext

from audit import rules
from audit.actions import ACTIONS, REFUSED
from audit.evidence import statements
from audit.evidence.encoding import spell
from common import wording
from common.db import append_only, never_deleted

# For what belongs to no one fund: logins, tokens, calendars, reaching for another firm's record.
SYSTEM_CHAIN = "system"


class Chain(models.Model):
    """The head of one chain. Writers lock it, so a chain cannot fork."""

    key = models.CharField(primary_key=True, max_length=40)
    length = models.PositiveBigIntegerField(default=0)
    head = models.CharField(max_length=64, default=rules.GENESIS)

    class Meta:
        triggers = [
            never_deleted(),
            pgtrigger.Protect(
                name="only_grows",
                operation=pgtrigger.Update,
                condition=pgtrigger.Q(new__length__lte=pgtrigger.F("old__length")),
            ),
        ]

    def __str__(self) -> str:
        return self.key


class Event(models.Model):
    """Names are copied in, so that an event reads the same after a person or firm is renamed."""

    chain = models.ForeignKey(Chain, models.PROTECT, related_name="events", db_index=False)
    sequence = models.PositiveBigIntegerField()
    at = models.DateTimeField()
    actor = models.CharField(max_length=150, blank=True)  # a username; empty for a worker
    actor_name = models.CharField(max_length=60, blank=True)
    actor_firm = models.CharField(max_length=60, blank=True)
    action = models.CharField(max_length=60)
    subject = models.CharField(max_length=80, blank=True)
    subject_name = models.CharField(max_length=150, blank=True)
    data = models.JSONField()
    previous_hash = models.CharField(max_length=64)
    hash = models.CharField(max_length=64)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["chain", "sequence"], name="no_fork")]
        indexes = [
            models.Index(fields=["subject", "id"], name="event_by_subject"),
            models.Index(fields=["subject_name", "id"], name="event_by_subject_name"),
            models.Index(fields=["actor", "id"], name="event_by_actor"),
            models.Index(fields=["action", "id"], name="event_by_action"),
            models.Index(fields=["at"], name="event_by_time"),
        ]
        triggers = [append_only()]

    def __str__(self) -> str:
        return f"{self.chain_id} #{self.sequence}"

    @property
    def is_refusal(self) -> bool:
        return self.action == REFUSED.code

    @property
    def title(self) -> str:
        title = gettext(ACTIONS[self.action].text)
        if self.is_refusal:
            return f"{title} · {gettext(ACTIONS[self.data['attempt']].text)}"
        return title

    @property
    def details(self) -> list[str]:
        detail = ACTIONS[self.action].detail
        lines = [wording.fill(detail, self.data)] if detail else []
        reasons = self.data.get("reasons", [])
        return lines + [wording.sentence(each["key"], each["figures"]) for each in reasons]


class Checkpoint(models.Model):
    """A worker's signature on the hash of one event, and so on every event before it."""

    chain = models.ForeignKey(Chain, models.PROTECT, related_name="checkpoints", db_index=False)
    length = models.PositiveBigIntegerField()
    head = models.CharField(max_length=64)
    signed_at = models.DateTimeField()
    public_key = models.CharField(max_length=64)
    signature = models.CharField(max_length=128)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["chain", "length"], name="signed_once")]
        triggers = [append_only()]

    def __str__(self) -> str:
        return f"{self.chain_id} #{self.length}"

    @property
    def statement(self) -> statements.Checkpoint:
        return statements.Checkpoint(
            format=1,
            chain=self.chain_id,
            length=self.length,
            head=self.head,
            signed_at=spell(self.signed_at),
            public_key=self.public_key,
            signature=self.signature,
        )


class Verification(models.Model):
    """The outcome of recomputing a chain from its first event."""

    chain = models.ForeignKey(Chain, models.PROTECT, related_name="verifications")
    at = models.DateTimeField()
    length = models.PositiveBigIntegerField()
    broken_sequence = models.PositiveBigIntegerField(null=True)
    damage = models.CharField(max_length=20, blank=True, choices=wording.choices(rules.Damage))

    class Meta:
        triggers = [append_only()]

    def __str__(self) -> str:
        return f"{self.chain_id} at {self.at}"
