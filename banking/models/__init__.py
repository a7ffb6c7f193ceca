from banking.models.payment_files import (
    BankAnswer,
    Document,
    FiledPayment,
    Incident,
    PaymentFile,
    PaymentReport,
)

__all__ = ["BankAnswer", "Document", "FiledPayment", "Incident", "PaymentFile", "PaymentReport"]
