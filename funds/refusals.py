from http import HTTPStatus

from common.phrases import translatable as _
from common.refusals import Ground, bad_input, conflict, forbidden

WRONG_ROLE = forbidden("wrong_role", _("This step is for another role: %(user_role)s."))
CUSTODIAN_ONLY = forbidden("wrong_role/custodian", _("Only the custodian can do this."))
INACTIVE = forbidden("inactive", _("This account has been closed."))
FUND_BUSY = Ground(
    "fund_busy",
    _("The fund is busy with another change. Nothing was done; try again in a moment."),
    HTTPStatus.SERVICE_UNAVAILABLE,
)

WRONG_PASSWORD = forbidden("wrong_password", _("The username or password is wrong."))
WRONG_OLD_PASSWORD = forbidden("wrong_password/current", _("That is not your current password."))
WEAK_PASSWORD = bad_input(
    "weak_password",
    _("Choose at least 12 characters that are not all digits and not a common password."),
)
LOCKED_OUT = forbidden(
    "locked_out", _("Too many wrong passwords. This account is locked for 15 minutes.")
)
WRONG_CODE = forbidden(
    "wrong_code",
    _("That code is wrong or has been used. Wait for your authenticator's next one."),
)
CODE_NEEDED = forbidden("code_required", _("Enter a one-time code from your authenticator."))
CODE_TOO_SOON = forbidden(
    "wrong_code/wait", _("After a wrong code you must wait. Try again in %(seconds)s seconds.")
)
ALREADY_ENROLLED = conflict("already_enrolled", _("You already have an authenticator."))
SCOPE_MISSING = forbidden("scope_missing", _("This token lacks the scope: %(scope)s."))
SCOPE_NOT_YOURS = bad_input("invalid_scope", _("Choose one or more of: %(scope)s."))
BAD_LIFETIME = bad_input("invalid_lifetime", _("A token lasts from 1 to %(limit)s days."))

BAD_CODE = bad_input("invalid_code", _("Use 2 to 12 capital letters and digits."))
BAD_USERNAME = bad_input(
    "invalid_username", _("Use 3 to 40 lower-case letters, digits, dots, hyphens and underscores.")
)
TAKEN = conflict("already_exists", _("%(name)s is already in use."))
ROLE_NOT_AT_FIRM = bad_input("invalid_role", _("People of this firm can be: %(user_role)s."))
NOT_A_MANAGER = bad_input("invalid_firm", _("A fund must belong to a manager."))
ALREADY_INSTALLED = conflict("already_installed", _("This installation already has its custodian."))

YEAR_ALREADY_LOADED = conflict("already_exists/year", _("%(year)s is already loaded."))
DATE_OUTSIDE_YEAR = bad_input("invalid_date/year", _("%(date)s is not in %(year)s."))
NOT_A_WEEKEND = bad_input(
    "invalid_date/weekend", _("%(date)s is a weekday or a holiday, so it cannot be a make-up day.")
)
DAY_PASSED = bad_input("date_in_past/closure", _("%(date)s has passed and cannot be closed."))
DAY_ALREADY_CLOSED = conflict("wrong_state/closed", _("%(date)s is already closed."))
