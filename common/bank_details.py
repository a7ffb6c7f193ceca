"""A payee's name, account and bank."""

import re
from dataclasses import dataclass

from common.phrases import translatable as _
from common.refusals import bad_input
from common.text import NAME_LIMIT, check_text, to_half_width

ACCOUNT_LIMIT = 32
BANK_CODE_LENGTH = 12

BAD_ACCOUNT = bad_input(
    "invalid_account", _("An account number is up to 32 letters and digits, and nothing else.")
)
BAD_BANK_CODE = bad_input("invalid_bank_code", _("A CNAPS code is exactly 12 digits."))
BANK_CODE_DOUBTFUL = bad_input(
    "bank_code_check_digit",
    _("The last digit of CNAPS code %(bank_code)s does not match the others. Check the code."),
)


@dataclass(frozen=True)
class BankDetails:
    payee_name: str
    payee_account: str
    payee_bank: str
    payee_bank_code: str

    def check(self) -> None:
        check_text(self.payee_name, NAME_LIMIT, field="payee_name")
        check_account_number(self.payee_account, field="payee_account")
        check_text(self.payee_bank, NAME_LIMIT, field="payee_bank")
        if not re.fullmatch(r"[0-9]{12}", self.payee_bank_code):
            raise BAD_BANK_CODE(field="payee_bank_code")

    @property
    def destination(self) -> tuple[str, str, str]:
        """What decides where money goes. The bank's name only describes its code."""
        return self.payee_name, self.payee_account, self.payee_bank_code


def tidy_number(text: str) -> str:
    """Account numbers are printed and typed in groups."""
    return "".join(to_half_width(text).split())


def check_account_number(number: str, *, field: str) -> None:
    if not re.fullmatch(rf"[0-9A-Za-z]{{1,{ACCOUNT_LIMIT}}}", number):
        raise BAD_ACCOUNT(field=field)


def cnaps_check_digit(first_eleven: str) -> str:
    """ISO 7064 MOD 11,10."""
    carried = 10
    for digit in first_eleven:
        carried = ((carried + int(digit)) % 10 or 10) * 2 % 11
    return str((11 - carried) % 10)


def bank_code_is_doubtful(code: str) -> bool:
    """A few real codes fail the check, so a mismatch warns and never refuses."""
    well_formed = re.fullmatch(r"[0-9]{12}", code)
    return bool(well_formed) and cnaps_check_digit(code[:-1]) != code[-1]
