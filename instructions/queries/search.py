"""Finding instructions by text, at a cost that hardly grows with their number."""

from itertools import chain
from typing import Any

from django.contrib.postgres.expressions import ArraySubquery
from django.db.models import BooleanField, Case, Func, Max, Q, QuerySet, Subquery, Value, When
from django.db.models.functions import Upper

from common.paging import PAGE_SIZE
from instructions.models import Instruction, SearchTerms
from instructions.models.search import TERM_LENGTH

# A text that fills a page from so many of the latest is common, and needs no index.
LATEST = 10_000
MOST_LISTED = 20_000
_SAMPLE = 200
_MOST_RUNS = 4


class _HasTerms(Func):
    """Django's own search would split the terms into words, and drop their punctuation."""

    arg_joiner = " @@ "
    template = "%(expressions)s::tsquery"
    output_field = BooleanField()


def matching(instructions: QuerySet[Instruction], text: str) -> QuerySet[Instruction]:
    """By part of the number, payee or purpose, or by a whole account or reference.

    PostgreSQL cannot estimate how common a text is, and either plan is slow for the other case.
    """
    matches = (
        Q(number__icontains=text)
        | Q(payee_name__icontains=text)
        | Q(purpose__icontains=text)
        | Q(payee_account=text)
        | Q(reference=text)
        | Q(bank_reference=text)
    )
    # Behind a CASE the planner expects many matches, and so reads newest first to fill a page.
    found = instructions.filter(Case(When(matches, then=True), default=False))
    if _is_common(found):
        return found
    candidates = _candidates(text)
    # Given them as a list, the planner knows how many they are, and stops when a page is full.
    listed = list(candidates[: MOST_LISTED + 1])
    is_whole = len(listed) <= MOST_LISTED
    return found.filter(sequence__any=listed if is_whole else ArraySubquery(candidates))


def _is_common(found: QuerySet[Instruction]) -> bool:
    """Most texts that are not show it in the first tenth."""
    return _has(found, PAGE_SIZE // 10, LATEST // 10) and _has(found, PAGE_SIZE + 1, LATEST)


def _has(found: QuerySet[Instruction], count: int, among_latest: int) -> bool:
    newest = Subquery(Instruction.objects.order_by("-sequence").values("sequence")[:1])
    recent = found.filter(sequence__range=(newest - among_latest, newest)).order_by("-sequence")
    return bool(recent.prefetch_related(None).values("sequence")[count - 1 : count])


def _candidates(text: str) -> QuerySet[SearchTerms, Any]:
    """All that match, and a few that only share some runs of characters."""
    within = " & ".join(map(_quoted, _telling_runs(text))) or f"{_quoted(text)}:*"
    wanted = Upper(Value(f"{within} | {_quoted(text)}"))
    by_reference = Instruction.objects.filter(Q(reference=text) | Q(bank_reference=text))
    by_terms = SearchTerms.objects.filter(_HasTerms("terms", wanted))
    sequences = by_terms.values_list("sequence", flat=True)
    return sequences.union(by_reference.values_list("sequence"), all=True)


def _telling_runs(text: str) -> list[str]:
    """The rarest in a sample. The index reads every entry of a run, and 有限公 is in most rows."""
    runs = sorted({text[at : at + TERM_LENGTH] for at in range(len(text) - TERM_LENGTH + 1)})
    if len(runs) <= _MOST_RUNS:
        return runs
    newest = Instruction.objects.aggregate(newest=Max("sequence", default=0))["newest"]
    spread = Instruction.objects.filter(sequence__any=range(newest, 0, -1 - newest // _SAMPLE))
    sample = " ".join(chain(*spread.values_list("number", "payee_name", "purpose"))).upper()
    return sorted(runs, key=lambda run: sample.count(run.upper()))[:_MOST_RUNS]


def _quoted(term: str) -> str:
    return "'" + term.replace("\\", "\\\\").replace("'", "''") + "'"
