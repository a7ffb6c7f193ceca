"""What names a firm, a fund or a person, and how a person is reached."""

import re

from common.phrases import translatable as _
from common.refusals import bad_input

CODE_LIMIT = 12
USERNAME_LIMIT = 40
EMAIL_LIMIT = 254
PHONE_LIMIT = 30

BAD_CODE = bad_input("invalid_code", _("Use 2 to 12 capital letters and digits."))
BAD_USERNAME = bad_input(
    "invalid_username", _("Use 3 to 40 lower-case letters, digits, dots, hyphens and underscores.")
)


def check_code(code: str) -> None:
    if not re.fullmatch(rf"[A-Z0-9]{{2,{CODE_LIMIT}}}", code):
        raise BAD_CODE(field="code")


def check_username(username: str) -> None:
    if not re.fullmatch(rf"[a-z0-9._-]{{3,{USERNAME_LIMIT}}}", username):
        raise BAD_USERNAME(field="username")
