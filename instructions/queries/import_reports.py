"""Reading an import's file against its firm's funds as they are now."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from django.core.files.storage import default_storage

from common import clock
from common.money import ZERO
from common.phrases import Figures, plain
from common.refusals import Refusal
from common.table_preview import excerpt
from common.tables.results import Problem, Unreadable
from common.tables.sheets import Progress
from funds.models import Fund
from funds.queries import calendar_years, with_terms
from funds.rules.calendar import Calendar
from instructions.models import Import, Instruction
from instructions.queries import imports
from instructions.rules import importing
from instructions.rules.importing import Accepted, Examination, KnownFund, Likeness
from instructions.rules.reading import InstructionFile, read_instructions
from instructions.rules.states import OPEN, State
from supervision.queries.payees import destinations_by_fund

MOST_PROBLEMS = 1_000


@dataclass(frozen=True)
class Reading:
    report: Figures
    payments_digest: str = ""
    accepted: dict[str, list[Accepted]] = field(default_factory=dict)  # by fund code

    @property
    def is_sound(self) -> bool:
        return not self.report["problem_count"]


def read(source: Import, progress: Progress | None = None) -> Reading:
    with default_storage.open(source.file.path) as stored:
        content = stored.read()
    funds, chosen = _funds_of(source.uploaded_by.firm_id), source.fund.code if source.fund else ""
    try:
        file = read_instructions(content, fund=chosen, known_funds=funds, progress=progress)
    except Refusal as refusal:
        return refused(refusal)
    examination = Examination(funds, _existing(funds, file), chosen, clock.now())
    examination.examine(file)
    digest, accepted = examination.digest, examination.accepted
    warnings = repeat_warnings(source, digest) + [
        {"key": summary.key, "figures": {"count": count}}
        for summary in importing.SUMMARIES
        if (count := examination.cautioned[summary.code])
    ]
    report = {
        **_of_problems(file.table.problems),
        **totals_of(row for rows in accepted.values() for row in rows),
        "funds": [
            {"code": code, "name": funds[code].name, **totals_of(accepted[code])}
            for code in sorted(accepted)
        ],
        "warnings": warnings,
        "table": excerpt(file.table),
    }
    return Reading(report, digest, accepted)


def refused(refusal: Refusal) -> Reading:
    """Of a file that gives no table to show."""
    problems = refusal.problems if isinstance(refusal, Unreadable) else [Problem(refusal)]
    return Reading(_of_problems(problems))


def repeat_warnings(source: Import, payments_digest: str) -> list[Figures]:
    earlier = imports.repeated_by(source, payments_digest)
    if earlier is None:
        return []
    is_same_file = earlier.file.sha256 == source.file.sha256
    figures = {
        "import": earlier.pk,
        "name": earlier.file.name,
        "person": str(earlier.confirmed_by),
        "imported_at": earlier.imported_at,
    }
    phrase = importing.SAME_FILE if is_same_file else importing.SAME_ROWS
    return [{"key": phrase.key, "figures": plain(figures)}]


def totals_of(rows: Iterable[Accepted]) -> Figures:
    amounts = [row.content.amount for row in rows]
    return {"count": len(amounts), "total": plain(sum(amounts, ZERO))}


def _of_problems(problems: Sequence[Problem]) -> Figures:
    listed = [
        {
            "sheet": each.sheet,
            "row": each.row,
            "column": each.column,
            "code": each.cause.code,
            **each.located.as_figure,
        }
        for each in problems[:MOST_PROBLEMS]
    ]
    return {"problems": listed, "problem_count": len(problems)}


def _funds_of(firm_id: int) -> dict[str, KnownFund]:
    funds = with_terms(Fund.objects.filter(manager=firm_id).prefetch_related("accounts"))
    years, registers = calendar_years(), destinations_by_fund([fund.pk for fund in funds])
    return {
        fund.code: KnownFund(
            code=fund.code,
            name=fund.name,
            terms=fund.terms,
            calendar=Calendar(years, fund.terms.calendar),
            main_account=next((each.number for each in fund.accounts.all() if each.is_main), ""),
            accounts={each.number for each in fund.accounts.all()},
            register=registers[fund.pk],
        )
        for fund in funds
    }


def _existing(fund_codes: Iterable[str], file: InstructionFile) -> dict[Likeness, str]:
    others = Instruction.objects.filter(
        fund__code__in=list(fund_codes),
        payment_date__in={each.content.payment_date for each in file.instructions},
        state__in=(*OPEN, State.EXECUTED),
    )
    rows = others.order_by("-sequence").values_list(
        "fund__code", "payee_account", "amount", "payment_date", "number"
    )
    return {(code, to.upper(), amount, day): number for code, to, amount, day, number in rows}
