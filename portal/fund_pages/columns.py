"""The columns in which the funds' lists are exported."""

from django.utils.translation import gettext_lazy as _

from common import clock
from common.exports import Column

FUNDS = [
    Column(_("Fund code"), lambda row: row["fund"].code, 10),
    Column(_("Fund"), lambda row: row["fund"].name, 34),
    Column(_("Manager"), lambda row: row["fund"].manager, 30),
    Column(_("Book balance"), lambda row: row["balance"].book),
    Column(_("Reserved for instructions"), lambda row: row["balance"].reserved),
    Column(_("Frozen"), lambda row: row["balance"].frozen),
    Column(_("Available funds"), lambda row: row["balance"].available),
]
ENTRIES = [
    Column(_("Posted at"), "at"),
    Column(_("Cash account"), "account.number", 26),
    Column(_("Kind of movement"), "get_kind_display"),
    Column(_("Amount"), "amount"),
    Column(_("Book balance"), "balance_after"),
    Column(_("Voucher number"), "reference"),
    Column(_("Description"), "description", 40),
]
MOVEMENTS = [
    Column(_("Kind of movement"), "get_kind_display"),
    Column(_("State"), "get_state_display", 12),
    Column(_("Cash account"), "account.number", 26),
    Column(_("Amount"), "amount"),
    Column(_("Voucher number"), "reference"),
    Column(_("Description"), "note", 30),
    Column(_("Entered by"), "entered_by"),
    Column(_("Entered at"), "entered_at"),
    Column(_("Decided by"), "decided_by"),
    Column(_("Decided at"), "decided_at"),
    Column(_("Reason"), "reason", 30),
]
EXPECTED = [
    Column(_("Expected by"), "due_at"),
    Column(_("Not arrived in time"), lambda each: each.due_at < clock.now()),
    Column(_("Cash account"), "account.number", 26),
    Column(_("Amount"), "amount"),
    Column(_("Voucher number"), "reference"),
    Column(_("Description"), "description", 40),
]
PAYEES = [
    Column(_("Payee name"), "payee_name", 34),
    Column(_("Payee account"), "payee_account", 26),
    Column(_("Payee bank"), "payee_bank", 30),
    Column(_("CNAPS code"), "payee_bank_code", 16),
    Column(_("Proposed by"), "proposed_by"),
    Column(_("Confirmed by"), "confirmed_by"),
    Column(_("Confirmed at"), "confirmed_at"),
]
