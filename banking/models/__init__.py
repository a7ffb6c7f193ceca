from banking.models.payment_files import (
    BankAnswer,
    Document,
    FiledPayment,
    Incident,
    PaymentFile,
    PaymentReport,
)
from banking.models.reconciliation import Coverage, Day, Item, Match, SignOff, Statement

__all__ = [
    "BankAnswer",
    "Coverage",
    "Day",
    "Document",
    "FiledPayment",
    "Incident",
    "Item",
    "Match",
    "PaymentFile",
    "PaymentReport",
    "SignOff",
    "Statement",
]
