"""What people and programs are told of reconciliation."""

from banking import reconciliation_actions as actions
from common.phrases import translatable as _
from notifications.topics import Topic

BREAKS_FOUND = Topic(
    "reconciliation.breaks_found",
    actions.BREAKS_FOUND.detail,
    _("Reconciliation has found breaks"),
    urgent=True,
)
TO_SIGN_OFF = Topic(
    "reconciliation.to_sign_off",
    actions.SIGNED_OFF.detail,
    _("The other side has signed off the day; yours is needed"),
)
RECONCILED = Topic("reconciliation.reconciled", actions.SIGNED_OFF.detail, _("Day reconciled"))
REOPENED = Topic(
    "reconciliation.reopened", actions.REOPENED.detail, actions.REOPENED.text, urgent=True
)
