"""The columns of the exports of payment files, answers and exceptions."""

from django.utils.translation import gettext_lazy as _

from common.exports import Column

FILES = [
    Column(_("Payment file"), "message_id", 32),
    Column(_("Fund"), "fund", 40),
    Column(_("Number of payments"), "count", 10),
    Column(_("Amount"), "total"),
    Column(_("File written at"), "created_at"),
    Column(_("Delivery of the file"), lambda file: file.get_state_display(), 30),
    Column(_("File delivered at"), "delivered_at"),
    Column("SHA-256", "document_id", 66),
]
PAYMENTS = [
    Column(_("Instruction"), "instruction.number", 26),
    Column(_("Payee name"), "instruction.payee_name", 36),
    Column(_("Payee account"), "instruction.payee_account", 26),
    Column(_("Amount"), "instruction.amount"),
    Column(_("The bank says"), lambda payment: payment.get_outcome_display()),
    Column(_("State"), lambda payment: payment.instruction.get_state_display()),
    Column(_("Bank reference"), "instruction.bank_reference", 30),
]
ANSWERS = [
    Column(_("The bank's answer"), "name", 40),
    Column(_("Message id"), "message_id", 32),
    Column(_("Payment file"), "file", 32),
    Column(_("Received at"), "received_at"),
    Column(_("Uploaded by"), "uploaded_by"),
    Column("SHA-256", "document_id", 66),
]
REPORTS = [
    Column(_("Instruction"), "payment.instruction.number", 26),
    Column(_("Amount"), "payment.instruction.amount"),
    Column(_("The bank says"), lambda report: report.get_outcome_display()),
    Column(_("Reason"), "reason", 40),
    Column(_("Bank reference"), "bank_reference", 30),
    Column(_("What came of it"), lambda r: r.get_oddity_display() or r.get_effect_display(), 36),
]
EXCEPTIONS = [
    Column(_("What is odd"), lambda incident: incident.get_oddity_display(), 36),
    Column(_("It concerns"), "detail", 40),
    Column(_("Fund"), "fund", 40),
    Column(_("Payment file"), "file", 32),
    Column(_("The bank's answer"), "answer", 40),
    Column(_("Exception raised at"), "raised_at"),
    Column(_("Exception resolved by"), "resolved_by"),
    Column(_("Exception resolved at"), "resolved_at"),
    Column(_("Resolution note"), "note", 50),
]
