"""What the exports of reconciliation hold."""

from django.utils.translation import gettext_lazy as _

from common.exports import Column

_ACCOUNT = [Column(_("Fund"), "account.fund", 36), Column(_("Cash account"), "account.number")]

POSITIONS = [
    *_ACCOUNT,
    Column(_("Latest statement"), lambda each: each.latest and each.latest.date, 12),
    Column(_("Closing at the bank"), lambda each: each.latest and each.latest.bank_closing),
    Column(_("Closing in the books"), lambda each: each.latest and each.latest.book_closing),
    Column(_("Unresolved breaks"), "break_count", 12),
    Column(_("Days to sign off"), "unsigned_count", 12),
]
DAYS = [
    *_ACCOUNT,
    Column(_("Date"), "date", 12),
    Column(_("Closing at the bank"), "bank_closing"),
    Column(_("Closing in the books"), "book_closing"),
    Column(_("Bank less books"), "difference"),
    Column(_("Bank lines"), "line_count", 10),
    Column(_("Unresolved breaks"), "break_count", 12),
    Column(_("State"), "standing"),
    Column(_("Custodian"), lambda day: day.custodian_sign_off and day.custodian_sign_off.by),
    Column(_("Manager"), lambda day: day.manager_sign_off and day.manager_sign_off.by),
]
ITEMS = [
    *_ACCOUNT,
    Column(_("Date"), "date", 12),
    Column(_("Recorded as"), lambda item: item.get_origin_display(), 12),
    Column(_("Amount"), "amount"),
    Column(_("Instruction number"), "number"),
    Column(_("Bank reference"), "reference"),
    Column(_("Other party"), "counterparty_name", 30),
    Column(_("Other party's account"), "counterparty_account"),
    Column(_("Description"), "description", 30),
    Column(_("Matching"), lambda item: item.match and item.match.get_basis_display()),
    Column(_("Break"), lambda item: item.get_problem_display(), 30),
    Column(_("Explanation of the break"), "explanation", 30),
]
STATEMENTS = [
    *_ACCOUNT,
    Column(_("From date"), "first_date", 12),
    Column(_("To date"), "last_date", 12),
    Column(_("Opening at the bank"), "opening"),
    Column(_("Closing at the bank"), "closing"),
    Column(_("Bank lines"), "line_count", 10),
    Column(_("New lines"), "new_count", 10),
    Column(_("Statement file"), "file.name", 30),
    Column(_("Imported by"), "imported_by"),
    Column(_("Imported at"), "imported_at"),
    Column(_("Withdrawn at"), "withdrawn_at"),
]
