"""A workbook's way from upload to preview and on to drafts, by its number of rows."""

from collections.abc import Sequence

from benchmarks import Figures
from benchmarks.installation import Installation
from benchmarks.payments import payments, workbook
from benchmarks.processes import time_and_memory


def measure(installation: Installation, sizes: Sequence[int]) -> Figures:
    """The payee is not on the register, so every row carries a caution: the dearest sound file."""
    figures: Figures = {}
    stranger = {**installation.payee, "payee_account": "998877665544"}
    with payments(installation) as client:
        for size in sorted(sizes):
            content = workbook(installation.funds, stranger, size)
            with time_and_memory(installation, figures, f"preview_{size}"):
                source = client.preview(content)
            with time_and_memory(installation, figures, f"import_{size}"):
                client.confirm_import(source)
    return figures
