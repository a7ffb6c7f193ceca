from audit.actions import Action
from common.phrases import translatable as _

_WEBHOOK = _("%(address)s, for %(firm)s.")

WEBHOOK_ALLOWED = Action("webhook.allowed", _("Allow webhook address"), _WEBHOOK)
WEBHOOK_REMOVED = Action("webhook.removed", _("Remove webhook address"), _WEBHOOK)
SECRET_ISSUED = Action("webhook.secret_issued", _("Issue webhook secret"), _WEBHOOK)
RETRIED = Action("delivery.retried", _("Retry deliveries"), _("Queued again: %(count)s."))
