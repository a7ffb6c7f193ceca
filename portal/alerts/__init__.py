"""Who is told what, and the pages of the inbox and of webhooks."""
