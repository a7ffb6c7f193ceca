"""After a restore from a backup: pausing payments, finding what the bank paid, resuming."""
