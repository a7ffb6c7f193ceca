"""Runs the portal's processes, and the embedded servers they need, on one machine.

The supervising process never imports Django, which keeps it small and quick to start.
"""


class StackError(Exception):
    """The stack cannot start or go on. The message tells the operator why."""
