"""Sample data and conveniences that exist only in a data folder made as a demo."""
