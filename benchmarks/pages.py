"""The pages that people keep open, and the long reads, in an installation with a history."""

import re
import time
from dataclasses import dataclass
from datetime import timedelta
from urllib.parse import urlencode

from benchmarks import BenchmarkError, Figures, p95
from benchmarks.installation import MORNING, Installation
from benchmarks.payments import payments, tries, workbook
from benchmarks.processes import time_and_memory
from benchmarks.wording import PURPOSES, payee_account, payee_name
from common.tables.sheets import MOST_ROWS

OPEN_TODAY = 400
WARMING = 4  # each web process compiles a page's templates once
_AN_INSTRUCTION = r"F\d{5}-\d{6}"


@dataclass(frozen=True)
class Visit:
    name: str
    person: str
    path: str
    shows: str | None = _AN_INSTRUCTION  # None if it must find no instruction


def open_the_day(installation: Installation) -> None:
    """Fill the desk: half await confirming, and half executing."""
    with payments(installation) as client:
        source = client.preview(workbook(installation.funds, installation.payee, OPEN_TODAY))
        client.confirm_import(source)
        drafts = client.imported(source)
        client.sign_all(drafts)
        client.confirm_all(drafts[::2])


def measure(installation: Installation, times: int) -> Figures:
    """Each page's 95th percentile in milliseconds, for one reader at a time."""
    visits = _visits(installation)
    waits: dict[Visit, list[float]] = {visit: [] for visit in visits}
    for _round in range(WARMING + times):
        for visit in visits:
            started = time.perf_counter()
            page = installation.clients[visit.person].page(visit.path)
            waits[visit].append(1000 * (time.perf_counter() - started))
            if bool(re.search(visit.shows or _AN_INSTRUCTION, page.decode())) != bool(visit.shows):
                raise BenchmarkError(f"The page {visit.name} does not show what it should.")
    return {visit.name: p95(each[WARMING:]) for visit, each in waits.items()}


def _visits(installation: Installation) -> list[Visit]:
    with installation.connect() as database:
        ((pk, number, sequence, day, bank_reference),) = database.execute(
            "SELECT id, number, sequence, payment_date, bank_reference "
            "FROM instructions_instruction WHERE state = 'executed' "
            "AND sequence >= (SELECT max(sequence) / 10 FROM instructions_instruction) "
            "ORDER BY sequence LIMIT 1"
        )
    fund = number.partition("-")[0]
    lists = {
        "list": {},
        "list_far_back": {"before": sequence},
        "list_of_fund": {"fund": fund},
        "list_of_state": {"state": "rejected"},
        "list_of_old_day": {"since": day, "until": day},
        "list_until_old_day": {"until": day},
        "search_common_purpose": {"q": PURPOSES[1]},
        "search_occasional_payee": {"q": payee_name(40)[2:]},
        "search_two_characters": {"q": payee_name(7)[2:4]},
        "search_old_number": {"q": number},
        "search_account": {"q": payee_account(30)},
        "search_bank_reference": {"q": bank_reference},
    }
    trails = {
        "audit": {},
        "audit_of_fund": {"chain": f"fund:{fund}"},
        "audit_of_person": {"person": "checker"},
        "audit_of_action": {"action": "instruction.rejected"},
        "audit_of_number": {"number": number},
        "audit_of_old_day": {"since": f"{day}T00:00", "until": f"{day}T23:59"},
    }
    return [
        Visit("desk", "operator", "/desk/"),
        Visit("home", "maker", "/", shows=fund),
        *(Visit(name, "operator", f"/instructions/?{urlencode(q)}") for name, q in lists.items()),
        Visit("list_of_manager", "maker", "/instructions/"),
        Visit("list_of_unused_kind", "operator", "/instructions/?kind=ipo", None),
        Visit("search_no_match", "maker", f"/instructions/?{urlencode({'q': '查无此人'})}", None),
        Visit("instruction", "operator", f"/instructions/{pk}/", shows=number),
        Visit("fund", "operator", f"/funds/{fund}/", shows=fund),
        Visit("fund_ledger", "operator", f"/funds/{fund}/ledger/"),
        *(Visit(name, "auditor", f"/audit/?{urlencode(q)}") for name, q in trails.items()),
    ]


def long_reads(installation: Installation) -> Figures:
    """Nearly the longest export that is allowed, and one fund's chain from its first event."""
    figures: Figures = {}
    with installation.connect() as database:
        too_early = database.execute(
            "SELECT payment_date FROM instructions_instruction "
            "ORDER BY payment_date DESC OFFSET %s LIMIT 1",
            [MOST_ROWS],
        ).fetchone()
        since = too_early[0] + timedelta(days=1) if too_early else MORNING.date().replace(year=2000)
        with time_and_memory(installation, figures, "export"):
            installation.clients["auditor"].page(f"/instructions/?since={since}&export=xlsx")
        with time_and_memory(installation, figures, "verification"):
            installation.clients["auditor"].press(
                f"/audit/chains/fund:{installation.funds[0]}/verify/"
            )
            for _try in tries(0.1):
                if not database.execute("SELECT FROM evidence_checkrequest").rowcount:
                    break
        latest = "SELECT disagreements FROM evidence_comparison ORDER BY id DESC LIMIT 1"
        ((disagreements,),) = database.execute(latest)
        found = database.execute("SELECT length, damage FROM audit_verification ORDER BY id DESC")
        length, damage = found.fetchall()[0]
    if damage or disagreements:
        raise BenchmarkError(f"The history does not verify: {damage or disagreements[0]}.")
    return figures | {"verification_events": length}
