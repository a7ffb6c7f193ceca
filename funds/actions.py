from audit.actions import Action
from common.phrases import translatable as _

LOGGED_IN = Action("user.logged_in", _("Log in"))
LOGGED_OUT = Action("user.logged_out", _("Log out"))
LOGIN_TIMED_OUT = Action("user.timed_out", _("End a login that has timed out"))
CODE_CONFIRMED = Action("user.code_confirmed", _("Confirm with a one-time code"))
ENROLLED = Action("user.enrolled", _("Enrol an authenticator"))
RECOVERY_CODES_ISSUED = Action("user.recovery_codes_issued", _("Issue recovery codes"))
PASSWORD_CHANGED = Action("user.password_changed", _("Change password"))
TOKEN_CREATED = Action("token.created", _("Create API token"), _("%(name)s, for: %(scope)s."))
TOKEN_REVOKED = Action("token.revoked", _("Revoke API token"), "%(name)s")
TOKEN_USED = Action("token.used", _("Use API token"))
SECRETS_RESEALED = Action(
    "keys.rotated", _("Rotate the encryption key"), _("Secrets encrypted again: %(count)s.")
)

FIRM_ADDED = Action("firm.added", _("Add firm"), "%(firm_kind)s")
PERSON_ADDED = Action("user.added", _("Add person"), _("%(user_role)s at %(firm)s."))
PERSON_DEACTIVATED = Action("user.deactivated", _("Deactivate"), "%(reason)s")
CONTACT_CHANGED = Action("user.contact_changed", _("Change contact details"), "%(email)s %(phone)s")
CONSOLE_INVITED = Action("user.console_invited", _("Invite from the server's console"))
INVITATION_ACCEPTED = Action("user.invitation_accepted", _("Accept invitation"))

ADMINISTRATION_OPENED = Action("administration.opened", _("Open the administration pages"))

_ACCESS = _("%(access_change)s: %(user_role)s at %(firm)s. Fund: %(fund)s.")
ACCESS_PROPOSED = Action("access.proposed", _("Propose access"), _ACCESS)
ACCESS_APPROVED = Action("access.approved", _("Approve access"), _ACCESS)
ACCESS_DECLINED = Action("access.declined", _("Decline access"), "%(reason)s")
ACCESS_WITHDRAWN = Action("access.withdrawn", _("Withdraw proposed access"), _ACCESS)

FUND_ADDED = Action("fund.added", _("Add fund"), _("Terms start from the %(preset)s preset."))
AUDITOR_ASSIGNED = Action("fund.auditor_assigned", _("Assign auditor"), "%(person)s")
AUDITOR_REMOVED = Action("fund.auditor_removed", _("Remove auditor"), "%(person)s")
OPERATORS_CHANGED = Action(
    "fund.operators_changed",
    _("Change the custodian's operators"),
    _("Joined: %(joined)s. Left: %(left)s. The operators are now: %(operators)s."),
)

TERMS_PROPOSED = Action("terms.proposed", _("Propose terms"), "%(reason)s")
TERMS_APPROVED = Action(
    "terms.approved", _("Approve terms"), _("Version %(version)s is now in force.")
)
TERMS_DECLINED = Action("terms.declined", _("Decline terms"), "%(reason)s")
TERMS_WITHDRAWN = Action("terms.withdrawn", _("Withdraw proposed terms"))

YEAR_LOADED = Action("calendar.loaded", _("Load calendar year"))
YEAR_CONFIRMED = Action("calendar.confirmed", _("Confirm exchange days"))
DAY_CLOSED = Action("calendar.day_closed", _("Close a day"), _("%(date)s: %(reason)s"))
