"""Backing up an installation and restoring it: database, files and keys, together."""
