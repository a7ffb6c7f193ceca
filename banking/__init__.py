"""Payment files out, bank answers and statements in, and reconciliation."""
