"""The columns in which failed deliveries are exported. An address may hold a secret, so none is."""

from django.utils.translation import gettext_lazy as _

from common.exports import Column

DELIVERIES = [
    Column(_("Time"), "created_at"),
    Column(_("What was to be told"), "title", 40),
    Column(_("Sent to"), lambda each: (each.webhook or each.notification.recipient).name),
    Column(_("Firm"), lambda each: (each.webhook or each.notification.recipient).firm, 30),
    Column(_("Last failure"), "fault_in_words", 40),
    Column(_("Attempts"), "attempts", 10),
    Column(_("Delivery state"), "get_state_display"),
]
