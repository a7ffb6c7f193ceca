from audit.actions import Action
from common.phrases import translatable as _

RESTORED = Action(
    "installation.restored",
    _("Restore from a backup"),
    _("The backup was taken at %(backup_at)s. Whatever was done after that is not in this trail."),
)
PAUSED = Action(
    "payments.paused",
    _("Pause payments after a restore"),
    _("The backup was taken at %(backup_at)s. Instruction numbers go on from %(next_number)s."),
)
CONFIRMATION_VOIDED = Action(
    "instruction.confirmation_voided",
    _("Void the confirmation after a restore"),
    _("It may have been paid or revoked since the backup, so two operators must look at it again."),
)
PAYMENT_FOUND = Action(
    "instruction.payment_found",
    _("Record a payment made after the backup"),
    _("Bank reference %(bank_reference)s: %(evidence)s"),
)
FOUND_PAYMENT_APPROVED = Action(
    "instruction.found_payment_approved",
    _("Approve a payment made after the backup"),
    "%(bank_reference)s",
)
FOUND_PAYMENT_DECLINED = Action(
    "instruction.found_payment_declined", _("Decline a payment made after the backup"), "%(reason)s"
)
RECONCILED = Action("payments.reconciled", _("Reconcile after a restore"), "%(evidence)s")
RESUMED = Action("payments.resumed", _("Resume payments"), "%(evidence)s")
