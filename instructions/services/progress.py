"""Loading, moving and saving instructions under their fund's lock."""

from collections.abc import Sequence
from datetime import datetime
from itertools import compress
from operator import attrgetter, ne

from django.db.models import QuerySet

from common.business_time import ONE_DAY, start_of
from common.db import update_many
from funds.rules.timing import deadlines
from funds.rules.vocabulary import Kind
from funds.services.work import FundWork
from instructions import actions
from instructions.models import Instruction, Revocation
from instructions.rules.findings import Result
from instructions.rules.states import PENDING_REVOCATION, RevocationState, State
from ledger.queries import accounts_of

# All that can change once an instruction is written. Its content is saved only by drafting.
_PROGRESS_FIELDS = [
    "state",
    "revision",
    "digest",
    "signing_round",
    "terms_version",
    "notice",
    "target_at",
    "cutoff_at",
    "received_at",
    "deemed_received_at",
    "verdict",
    "checks",
    "kept_at",
    "review_at",
    "callback",
    "confirmed_by",
    "confirmed_at",
    "released_by",
    "released_at",
    "rail",
    "paying_at",
    "bank_reference",
    "executed_at",
    "ended_at",
]
_COLUMNS = {field.name: field.attname for field in Instruction._meta.concrete_fields}
_progress_of = attrgetter(*(_COLUMNS[name] for name in _PROGRESS_FIELDS))


def load(work: FundWork, instructions: QuerySet[Instruction]) -> list[Instruction]:
    """In the order of their making, unless the query set has its own."""
    loaded = list(instructions)
    if not instructions.ordered:
        loaded.sort(key=attrgetter("sequence"))
    return adopt(work, loaded)


def adopt(work: FundWork, loaded: list[Instruction]) -> list[Instruction]:
    """Make rows that were just read under the fund's lock ready to be changed and saved."""
    if not loaded:
        return []
    fund = work.fund
    accounts = {account.pk: account for account in accounts_of(fund)}
    versions = {fund.terms_version.pk: fund.terms_version}
    if earlier := {each.terms_version_id for each in loaded} - set(versions):
        versions |= fund.terms_versions.in_bulk(earlier)
    for each in loaded:
        each.fund, each.account = fund, accounts[each.account_id]
        each.terms_version = versions[each.terms_version_id]
        each.stored_progress = _progress_of(each)
    return loaded


def save(instructions: Sequence[Instruction]) -> None:
    """Write only what has changed: most passes leave most instructions as they were."""
    changed, names = [], set()
    for each in instructions:
        stored, each.stored_progress = each.stored_progress, _progress_of(each)
        if stored is None:
            names.update(_PROGRESS_FIELDS)
        elif stored != each.stored_progress:
            names.update(compress(_PROGRESS_FIELDS, map(ne, stored, each.stored_progress)))
        else:
            continue
        changed.append(each)
    update_many(changed, names)


def expires_at(instruction: Instruction) -> datetime | None:
    return None if instruction.is_clearing else start_of(instruction.payment_date + ONE_DAY)


def apply_terms(work: FundWork, instruction: Instruction) -> None:
    """Check its date and fix its deadlines, under the terms and calendar of this moment."""
    terms, date = work.fund.terms, instruction.payment_date
    work.calendar.check_payment_date(date, today=work.today)
    due = deadlines(terms, work.calendar, Kind(instruction.kind), date, instruction.arrive_by)
    instruction.terms_version = work.fund.terms_version
    instruction.target_at, instruction.cutoff_at = due.target, due.cutoff


def receive(work: FundWork, instruction: Instruction, at: datetime) -> None:
    """Stamp the time that decides who bears the loss of a late payment, and call a worker."""
    instruction.state, instruction.received_at = State.RECEIVED, at
    deem_received(instruction, at)
    instruction.review_at = work.now
    work.wakes_worker = True
    work.log_automatic(
        actions.RECEIVED,
        instruction,
        digest=instruction.digest,
        received_at=at,
        target_at=instruction.target_at,
        cutoff_at=instruction.cutoff_at,
        terms_version=instruction.terms_version.number,
    )


def deem_received(instruction: Instruction, at: datetime) -> None:
    instruction.deemed_received_at = at
    instruction.verdict = instruction.deadlines.verdict(at)


def end(work: FundWork, instruction: Instruction, state: State, why: Result) -> None:
    """The caller frees any reservation and logs the event."""
    instruction.results = {**instruction.results, why.finding.check: why}
    instruction.state, instruction.ended_at, instruction.review_at = state, work.now, None


def lapse_revocations(work: FundWork, instructions: Sequence[Instruction]) -> None:
    """A rejection leaves nothing to revoke, so nobody should be asked to sign or confirm that."""
    if rejected := [each.pk for each in instructions if each.state == State.REJECTED]:
        pending = Revocation.objects.filter(instruction__in=rejected, state__in=PENDING_REVOCATION)
        pending.update(state=RevocationState.LAPSED, decided_at=work.now)


def reasons_of(instruction: Instruction) -> list[dict[str, object]]:
    return [{"key": each.key, "figures": each.figures} for each in instruction.reasons]
