"""Joins the pages of one account's statement, which follow each other and never overlap."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from banking.rules.statements import Statement


def join_pages(statements: Iterable[Statement]) -> list[Statement]:
    """`statements` are in their file's order."""
    runs: list[list[Statement]] = []
    for each in statements:
        if runs and _follows(runs[-1], each):
            runs[-1].append(each)
        else:
            runs.append([each])
    return [_joined(pages) for pages in runs]


def _follows(pages: Sequence[Statement], page: Statement) -> bool:
    last = pages[-1]
    if (page.currency, page.opening) != (last.currency, last.closing):
        return False
    if not (page.balanced and last.balanced):  # each is refused with its own figures
        return False
    if page.is_continuation:
        return True
    # Without the bank's mark, one that opens like an earlier page may tell that page again.
    starts_on = min((entry.date for entry in page.entries), default=None)
    is_same_day = starts_on is not None and starts_on == last.closing_date
    return is_same_day and all(page.opening != each.opening for each in pages)


def _joined(pages: Sequence[Statement]) -> Statement:
    return replace(
        pages[0],
        closing=pages[-1].closing,
        closing_date=pages[-1].closing_date,
        entries=tuple(entry for page in pages for entry in page.entries),
        unbooked=sum(page.unbooked for page in pages),
    )
