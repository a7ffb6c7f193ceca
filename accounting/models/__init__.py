from accounting.models.dividends import Dividend
from accounting.models.fees import FeePayee
from accounting.models.payouts import Payout
from accounting.models.settlement import ClearingAccount, Leg, RegistrarFigures, Settlement
from accounting.models.valuations import Valuation, ValuationEntry

__all__ = [
    "ClearingAccount",
    "Dividend",
    "FeePayee",
    "Leg",
    "Payout",
    "RegistrarFigures",
    "Settlement",
    "Valuation",
    "ValuationEntry",
]
