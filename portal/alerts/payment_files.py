"""What operators are told about the payment-file rail."""

from datetime import datetime

from django.db.models import QuerySet

from banking.models import Incident
from common.phrases import translatable as _
from notifications.topics import Topic

EXCEPTION_RAISED = Topic(
    "bank.exception_raised", "%(oddity)s", _("A bank exception needs an operator"), urgent=True
)
RELEASE_VOIDED = Topic(
    "instruction.release_voided",
    _("Once the hold ends, it must be confirmed and executed again."),
    _("A released instruction was held, and will not be sent"),
    urgent=True,
)
RAIL_SET = Topic("fund.rail_set", _("%(rail)s: %(reason)s"), _("A fund's payment rail has changed"))


def open_exceptions(now: datetime) -> QuerySet[Incident]:
    """Found by the sweep, since some belong to no fund and so pass under no fund's lock."""
    return Incident.objects.filter(resolved_at=None).select_related("file", "answer")
