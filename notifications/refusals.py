from common.phrases import translatable as _
from common.refusals import bad_input, conflict

UNKNOWN_LANGUAGE = bad_input("invalid_language", _("Choose Chinese or English."))
BAD_ADDRESS = bad_input(
    "invalid_address/webhook",
    _(
        "Write a whole address that starts with https://, in ASCII, "
        "with no spaces, user name, password or # part."
    ),
)
NOT_ENCRYPTED = bad_input(
    "invalid_address/plain_http",
    _("Use https://. Plain http:// is only for a loopback address such as 127.0.0.1."),
)
BLOCKED_ADDRESS = bad_input(
    "invalid_address/blocked", _("This address is in a network that webhooks may not reach.")
)
ALREADY_ALLOWED = conflict(
    "already_exists/webhook", _("This address is already on the list for this firm.")
)
TOO_MANY_WEBHOOKS = conflict(
    "too_many_webhooks", _("A firm can have at most %(limit)s webhooks. Remove one first.")
)
NO_FUNDS_OF_ITS_OWN = bad_input(
    "invalid_firm/webhook", _("Only a manager or the custodian can have a webhook.")
)
SECRET_ALREADY_ISSUED = conflict(
    "wrong_state/secret",
    _("A secret was issued after this page was opened. If you do not have it, issue another."),
)
