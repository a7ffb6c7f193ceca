"""The bank's reasons in words, stored as phrases so that each reader gets their own language."""

from banking.rules.answers import Status
from common.phrases import Figures, Phrase
from common.phrases import translatable as _
from common.text import REASON_LIMIT, REFERENCE_LIMIT

_MOST_CODES = 5
_WORDS = {
    "AC01": _("The account number is wrong"),
    "AC02": _("The paying account is invalid"),
    "AC03": _("The payee's account is invalid"),
    "AC04": _("The account is closed"),
    "AC06": _("The account is blocked"),
    "AG01": _("The account does not allow this payment"),
    "AM02": _("The amount is above the bank's limit"),
    "AM04": _("The account has too little money at the bank"),
    "AM05": _("The bank already has this payment"),
    "BE01": _("The payee's name does not match the account"),
    "DT01": _("The payment date is invalid"),
    "DU01": _("The bank already has this file"),
    "FF01": _("The file's format is invalid"),
    "MS03": _("The bank gave no reason"),
    "RC01": _("The bank code is wrong"),
    "RR04": _("Refused for a regulatory reason"),
    "TM01": _("It came after the bank's cut-off"),
}
_KNOWN = {code: Phrase(f"bank_reason/{code}", text) for code, text in _WORDS.items()}
_OTHER = Phrase("bank_reason/other", _("The bank's reason code %(code)s"))


def reasons_in(status: Status) -> list[Figures | str]:
    """Each code as a phrase, then the bank's own words."""
    phrases: list[Figures] = [
        {"key": _KNOWN.get(code, _OTHER).key, "figures": {"code": code[:REFERENCE_LIMIT]}}
        for code in status.reason_codes[:_MOST_CODES]
        if code != "NARR"  # "see the text"
    ]
    return [*phrases, *filter(None, [status.reason[:REASON_LIMIT]])]


NO_REASON: list[Figures | str] = [{"key": _KNOWN["MS03"].key, "figures": {}}]
