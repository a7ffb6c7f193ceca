"""A fund at a glance: pages that draw on the ledger, the instructions and the terms."""
