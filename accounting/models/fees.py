import uuid

import pgtrigger
from django.db import models
from django.db.models import Q
from django.urls import reverse

from accounting.rules.fees import Fee
from common.db import never_deleted
from common.wording import choices
from funds.models import Fund, User
from instructions.rules.content import FeeType
from supervision.models import Payee


class FeePayee(models.Model):
    """Where one fee is paid, from the custodian's confirmation until it ends.

    No accrual is stored: it is worked out from the standing values and the terms' versions.
    """

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    fund = models.ForeignKey(Fund, models.PROTECT, related_name="fee_payees")
    fee_type = models.CharField(max_length=20, choices=choices(FeeType))
    share_class = models.CharField(max_length=1, blank=True)
    payee = models.ForeignKey(Payee, models.PROTECT, related_name="+")
    # Earlier months may have been paid outside the portal, so it raises nothing for them.
    first_month = models.CharField(max_length=7)
    proposed_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    proposed_at = models.DateTimeField()
    confirmed_by = models.ForeignKey(User, models.PROTECT, related_name="+", null=True)
    confirmed_at = models.DateTimeField(null=True)
    ended_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["fund", "fee_type", "share_class"],
                condition=Q(ended_at=None, confirmed_at__isnull=pending),
                name=name,
            )
            for name, pending in [("one_fee_payee", False), ("one_proposed_fee_payee", True)]
        ]
        triggers = [
            never_deleted(),
            pgtrigger.ReadOnly(
                name="content_frozen",
                fields=["fund", "fee_type", "share_class", "payee", "first_month"],
            ),
        ]

    def __str__(self) -> str:
        return self.payee.payee_name

    def get_absolute_url(self) -> str:
        return reverse("accounting:fees", args=[self.fund.code])

    @property
    def audit_key(self) -> str:
        return f"fee_payee:{self.pk}"

    @property
    def fee(self) -> Fee:
        return Fee.named(self.fee_type, self.share_class)
