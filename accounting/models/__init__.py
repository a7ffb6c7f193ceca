from accounting.models.valuations import Valuation, ValuationEntry

__all__ = ["Valuation", "ValuationEntry"]
