"""What the audit trail records of net asset values, fees, settlements and dividends."""
