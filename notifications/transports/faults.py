"""Why a delivery did not arrive. Nothing that the other side wrote is kept, only its code."""

import ssl

from common.phrases import Phrase
from common.phrases import translatable as _

UNREACHABLE = Phrase("delivery/unreachable", _("The connection failed or was cut."))
TIMED_OUT = Phrase("delivery/timed_out", _("There was no answer in time."))
UNTRUSTED = Phrase("delivery/tls", _("No trusted TLS connection could be made."))
GARBLED = Phrase("delivery/garbled", _("The answer was not valid HTTP, or was too long."))
HTTP_ERROR = Phrase("delivery/http", _("The receiver answered with HTTP %(status)s."))
REDIRECTED = Phrase(
    "delivery/redirected", _("The receiver redirected (HTTP %(status)s), which is not followed.")
)
SMTP_ERROR = Phrase("delivery/smtp", _("The mail server answered with code %(status)s."))
BAD_RECIPIENT = Phrase("delivery/recipient", _("The recipient's e-mail address is not valid."))
INTERNAL = Phrase("delivery/internal", _("The portal failed. The worker's log has the cause."))


class Undelivered(Exception):
    """`final` means that trying again would not help."""

    def __init__(self, phrase: Phrase, *, final: bool = False, **figures: int) -> None:
        super().__init__(phrase.key)
        self.fault = {"key": phrase.key, "figures": figures}
        self.final = final


class Unwanted(Exception):
    """Since the delivery was stored, its address has been removed or its reader has opted out."""


def of_connection(error: OSError) -> Undelivered:
    # smtplib wraps a timeout in an error of its own.
    if isinstance(error, TimeoutError) or isinstance(error.__context__, TimeoutError):
        return Undelivered(TIMED_OUT)
    return Undelivered(UNTRUSTED if isinstance(error, ssl.SSLError) else UNREACHABLE)
