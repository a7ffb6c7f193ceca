import uuid

import pgtrigger
from django.db import models

from common.bank_details import ACCOUNT_LIMIT, BANK_CODE_LENGTH, BankDetails
from common.db import never_deleted
from common.text import NAME_LIMIT
from funds.models import Fund, User


class HasPayee(models.Model):
    payee_name = models.CharField(max_length=NAME_LIMIT)
    payee_account = models.CharField(max_length=ACCOUNT_LIMIT)
    payee_bank = models.CharField(max_length=NAME_LIMIT)
    payee_bank_code = models.CharField(max_length=BANK_CODE_LENGTH)

    class Meta:
        abstract = True

    @property
    def payee(self) -> BankDetails:
        return BankDetails(
            self.payee_name, self.payee_account, self.payee_bank, self.payee_bank_code
        )


class Payee(HasPayee):
    """A line of a fund's register, in force from the custodian's confirmation until removed."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    fund = models.ForeignKey(Fund, models.PROTECT, related_name="payees")
    proposed_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    proposed_at = models.DateTimeField()
    confirmed_by = models.ForeignKey(User, models.PROTECT, related_name="+", null=True)
    confirmed_at = models.DateTimeField(null=True)
    removed_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["proposed_at"]
        constraints = [
            models.UniqueConstraint(
                fields=["fund", "payee_account", "payee_bank_code", "payee_name"],
                condition=models.Q(removed_at=None),
                name="listed_once",
            )
        ]
        triggers = [
            never_deleted(),
            pgtrigger.ReadOnly(name="content_frozen", fields=["fund", *BankDetails.__match_args__]),
        ]

    def __str__(self) -> str:
        return self.payee_name

    @property
    def audit_key(self) -> str:
        return f"payee:{self.pk}"
