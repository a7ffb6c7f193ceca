"""The inbox, e-mail and webhooks."""
