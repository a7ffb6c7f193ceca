"""Tools of a checkout. None of them is part of the installed product."""

from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
