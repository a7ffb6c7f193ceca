import uuid

from django.db import models
from django.db.models import Q

from common.db import append_only, never_deleted
from common.digests import digest_of
from common.models import StoredFile
from common.phrases import Figures, code_of
from common.text import REQUEST_KEY_LIMIT
from common.wording import choices
from funds.models import Fund, User
from instructions.models.instruction import Instruction
from instructions.rules.importing import TO_ACKNOWLEDGE, ImportState
from instructions.rules.states import Channel


class Import(models.Model):
    """A file of instructions, from its upload through its preview to the drafts that it made."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    state = models.CharField(max_length=12, choices=choices(ImportState))
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    fund = models.ForeignKey(Fund, models.PROTECT, related_name="+", null=True, db_index=False)
    request_key = models.CharField(max_length=REQUEST_KEY_LIMIT, blank=True)
    uploaded_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    uploaded_at = models.DateTimeField()

    due_at = models.DateTimeField(null=True)  # when a worker must take it up
    attempts = models.PositiveSmallIntegerField(default=0)
    rows_done = models.PositiveIntegerField(default=0)
    rows_in_all = models.PositiveIntegerField(default=0)

    # What the last reading found, in no language. `queries.import_reports` makes it.
    report = models.JSONField(default=dict)
    payments_digest = models.CharField(max_length=64, blank=True, db_index=True)

    channel = models.CharField(max_length=12, blank=True, choices=choices(Channel))
    # Whoever confirmed it. They stay named if it then had to go back to its preview.
    confirmed_by = models.ForeignKey(
        User, models.PROTECT, related_name="+", null=True, db_index=False
    )
    imported_at = models.DateTimeField(null=True)

    class Meta:
        indexes = [
            models.Index(fields=["due_at"], condition=Q(due_at__isnull=False), name="imports_due")
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["uploaded_by", "request_key"],
                condition=~Q(request_key=""),
                name="one_import_per_key",
            )
        ]
        triggers = [never_deleted()]

    def __str__(self) -> str:
        return self.file.name

    @property
    def audit_key(self) -> str:
        return f"import:{self.pk}"

    @property
    def is_working(self) -> bool:
        return self.state in (ImportState.READING, ImportState.IMPORTING)

    @property
    def to_acknowledge(self) -> dict[str, Figures]:
        """The warnings that someone must answer for, by code."""
        warnings = {code_of(each["key"]): each for each in self.report.get("warnings", [])}
        return {code: each for code, each in warnings.items() if code in TO_ACKNOWLEDGE}

    @property
    def digest(self) -> str:
        """Binds a confirmation to the payments and the warnings that were shown."""
        return digest_of([self.pk, self.payments_digest, self.to_acknowledge])


class ImportedRow(models.Model):
    instruction = models.OneToOneField(
        Instruction, models.PROTECT, primary_key=True, related_name="imported"
    )
    source = models.ForeignKey(Import, models.PROTECT, related_name="rows")
    number = models.PositiveIntegerField()

    class Meta:
        triggers = [append_only()]

    def __str__(self) -> str:
        return f"{self.source_id} #{self.number}"
