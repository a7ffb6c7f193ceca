import uuid

import pgtrigger
from django.db import models
from django.db.models import F, Q
from django.urls import reverse

from common.db import never_deleted
from common.text import REASON_LIMIT, REFERENCE_LIMIT
from funds.models import Fund, User
from instructions.models import Instruction


class Pause(models.Model):
    """One fund's time between a restore and the resuming of its payments."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    fund = models.ForeignKey(Fund, models.PROTECT, related_name="pauses")
    backup_at = models.DateTimeField()
    restored_at = models.DateTimeField()
    reconciled_by = models.ForeignKey(User, models.PROTECT, related_name="+", null=True)
    reconciled_at = models.DateTimeField(null=True)
    balances = models.JSONField(default=dict)  # at the bank, by account, as the first found them
    evidence = models.CharField(max_length=REASON_LIMIT, blank=True)
    resumed_by = models.ForeignKey(User, models.PROTECT, related_name="+", null=True)
    resumed_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["fund"], condition=Q(resumed_at=None), name="one_open_pause"
            ),
            models.CheckConstraint(
                condition=Q(resumed_at=None)
                | (
                    Q(reconciled_by__isnull=False, resumed_by__isnull=False)
                    & ~Q(resumed_by=F("reconciled_by"))
                ),
                name="resumed_by_two_operators",
            ),
        ]
        triggers = [never_deleted()]

    def __str__(self) -> str:
        return str(self.fund)

    def get_absolute_url(self) -> str:
        return reverse("recovery:detail", args=[self.pk])


class FoundPayment(models.Model):
    """One operator's word that the bank has paid what the restored books show as unpaid."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    pause = models.ForeignKey(Pause, models.PROTECT, related_name="found_payments")
    instruction = models.ForeignKey(Instruction, models.PROTECT, related_name="found_payments")
    bank_reference = models.CharField(max_length=REFERENCE_LIMIT)
    evidence = models.CharField(max_length=REASON_LIMIT)
    recorded_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    recorded_at = models.DateTimeField()
    approved = models.BooleanField(null=True)  # None while it waits
    decided_by = models.ForeignKey(User, models.PROTECT, related_name="+", null=True)
    decided_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["instruction"], condition=Q(approved=None), name="one_waiting_found_payment"
            ),
            models.CheckConstraint(
                condition=~Q(approved=True, decided_by=F("recorded_by")),
                name="found_payment_approved_by_another",
            ),
        ]
        triggers = [never_deleted()]

    def __str__(self) -> str:
        return self.bank_reference


class PausedInstruction(Instruction):
    """Carries the database's own refusal to start a payment during a pause.

    A payment that was found at the bank has its reference already, and so starts nothing.
    """

    class Meta:
        proxy = True
        triggers = [
            pgtrigger.Trigger(
                name="not_while_paused",
                when=pgtrigger.Before,
                operation=pgtrigger.Update,
                condition=pgtrigger.Q(
                    old__state="verified", new__state="paying", new__bank_reference=""
                ),
                func="""
                    IF (SELECT payments_paused FROM funds_fund WHERE id = NEW.fund_id) THEN
                        RAISE EXCEPTION '% cannot be paid while payments are paused', NEW.number;
                    END IF;
                    RETURN NEW;
                """,
            )
        ]
