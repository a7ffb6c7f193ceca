"""Cash accounts, double-entry postings and reservations."""
