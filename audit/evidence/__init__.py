"""Signed checkpoints and evidence packs, as docs/evidence.md specifies them.

Pure Python, so that a pack can be verified with no database and no settings.
"""


class Unsound(Exception):
    """Evidence or a key cannot be relied on. The message says why, for the console."""
