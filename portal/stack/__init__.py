"""Runs the portal's processes, and the embedded servers they need, on one machine.

The supervising process never imports Django, which keeps it small and quick to start.
"""

from common.refusals import Refusal


class StackError(Exception):
    """The stack cannot start or go on. The message tells the operator why."""


def in_english(refusal: Refusal) -> str:
    """For the console, without loading Django's translations."""
    return refusal.ground.text % refusal.figures
