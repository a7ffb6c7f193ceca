from supervision.models.corrections import Correction, Turn
from supervision.models.entries import Consent, Deposit, Entry, Listing
from supervision.models.payees import HasPayee, Payee

__all__ = ["Consent", "Correction", "Deposit", "Entry", "HasPayee", "Listing", "Payee", "Turn"]
