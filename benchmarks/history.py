"""Years of paid instructions, written straight into the tables.

The services would take hours. So they make one instruction of each outcome in each fund, and all
its rows are copied with another number, day, payee, purpose and amount. Signatures, postings and
balances agree with the copies, and the chains verify.
"""

# ruff: noqa: S311, S608 - the same history every time, and no input reaches its statements

import hashlib
import random
import uuid
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass
from datetime import UTC, date, timedelta
from decimal import Decimal
from typing import Any

import psycopg
from django.db import connection
from django.db.models import Max, Model, QuerySet

from audit.checking import key_ring
from audit.models import Chain, Event
from audit.rules import FORMAT
from audit.signing import keep_checkpoint
from benchmarks.wording import PURPOSES, payee_account, payee_name
from common import clock
from common.db import given_fields
from common.digests import canonical_json
from funds.models import Fund
from instructions.models import Instruction, SearchTerms, Signature
from instructions.models.search import terms_of
from instructions.queries import lookup
from ledger.models import CashAccount, Entry, Posting
from portal.evidence.models import Comparison
from portal.stack.folder import DataFolder

PER_DAY = 400  # so that a million are ten years
PAYEES = 2_000
REJECTED_ONE_IN = 50
_COPIED: tuple[type[Model], ...] = (Instruction, Signature, Entry, Posting, Event)
# Columns that a copy fills in. The database numbers the rows of the other tables itself.
_OWN_COLUMNS: dict[type[Model], dict[str, str]] = {
    Instruction: {"sequence": "sequence"},
    Entry: {"id": "entry", "balance_after": "balance"},
    Posting: {"entry_id": "entry"},
    Event: {"sequence": "place", "previous_hash": "previous", "hash": "hash"},
}
_ROWS_AT_A_TIME = 200


class Pattern:
    """One instruction's rows in COPY's text, with a gap for each thing that its copies change."""

    def __init__(self, instruction: Instruction) -> None:
        self.instruction = instruction
        entries = Entry.objects.filter(source=instruction.pk)
        self.rows = {
            Instruction: self._lines(Instruction.objects.filter(pk=instruction.pk)),
            Signature: self._lines(instruction.signatures.all()),
            Entry: self._lines(entries),
            Posting: self._lines(Posting.objects.filter(entry__in=entries)),
        }
        trail = lookup.trail(instruction)
        hashed = [self._with_gaps(_as_hashed(event)) for event in trail]
        self.events = list(zip(hashed, self._lines(trail), strict=True))

    def _lines(self, rows: QuerySet[Any]) -> list[str]:
        own = _OWN_COLUMNS.get(rows.model, {})
        columns = _columns(rows.model)
        return [
            "\t".join(
                f"%({own[name]})s" if name in own else self._with_gaps(_as_text(value))
                for name, value in zip(columns, row, strict=True)
            )
            + "\n"
            for row in rows.values_list(*columns)
        ]

    def _with_gaps(self, text: str) -> str:
        original = self.instruction
        changing = {
            "digest": original.digest,
            "id": str(original.pk),
            "number": original.number,
            "day": str(original.payment_date),
            "amount": str(original.amount),
            "payee_name": original.payee_name,
            "payee_account": original.payee_account,
            "purpose": original.purpose,
            "bank_reference": original.bank_reference,
        }
        for name, value in changing.items():
            text = text.replace(value, f"%({name})s") if value else text
        return text


def _columns(model: type[Model]) -> list[str]:
    given = [field.attname for field in given_fields(model)]
    return given + [name for name in _OWN_COLUMNS.get(model, {}) if name not in given]


def _as_text(value: object) -> str:
    if isinstance(value, dict | list):
        return canonical_json(value).decode()
    return r"\N" if value is None else str(value)


def _as_hashed(event: Event) -> str:
    """What `audit.rules.hash_of` hashes. Calling it ten million times would take minutes."""
    same = ("actor", "actor_name", "actor_firm", "action", "subject", "subject_name", "data")
    fields = {
        **{name: getattr(event, name) for name in same},
        "format": FORMAT,
        "chain": event.chain_id,
        "at": event.at.astimezone(UTC).isoformat(timespec="microseconds"),
        "sequence": "%(place)s",
        "previous_hash": "%(previous)s",
    }
    return canonical_json(fields).decode().replace('"%(place)s"', "%(place)s")


@dataclass
class Books:
    """Where one fund's numbers, cash and chain have got to."""

    fund: Fund
    account: CashAccount
    chain: Chain
    paid: Pattern
    rejected: Pattern

    def copy(self, values: dict[str, Any], *, paid: bool) -> dict[type[Model], list[str]]:
        pattern = self.paid if paid else self.rejected
        self.fund.instructions_issued += 1
        self.account.book -= values["amount"] if paid else 0
        values["number"] = f"{self.fund.code}-{self.fund.instructions_issued:06d}"
        values["balance"], values["amount"] = self.account.book, str(values["amount"])
        rows = {model: [line % values for line in lines] for model, lines in pattern.rows.items()}
        rows[Event], chain = [], self.chain
        for hashed, line in pattern.events:
            chain.length += 1
            values["place"], values["previous"] = chain.length, chain.head
            values["hash"] = chain.head = hashlib.sha256((hashed % values).encode()).hexdigest()
            rows[Event].append(line % values)
        return rows

    def save(self) -> None:
        for record in (self.fund, self.account, self.chain):
            record.save()


def write(originals: Sequence[tuple[Instruction, Instruction]], count: int) -> None:
    """`originals` holds a paid and a rejected instruction of each fund."""
    books = [
        Books(
            Fund.objects.get(pk=paid.fund_id),
            CashAccount.objects.get(pk=paid.account_id),
            Chain.objects.get(key=paid.fund.audit_key),
            Pattern(paid),
            Pattern(rejected),
        )
        for paid, rejected in originals
    ]
    rebuilding = _drop_indexes()
    _load(_copies(books, count, before=originals[0][0].payment_date))
    for each in books:
        each.save()
    instructions, entries = Instruction._meta.db_table, Entry._meta.db_table
    _run(
        f"SELECT setval('instruction_sequence', max(sequence)) FROM {instructions}",
        f"SELECT setval('{entries}_id_seq', max(id)) FROM {entries}",
        f"VACUUM {Event._meta.db_table}",
        f"INSERT INTO {SearchTerms._meta.db_table} (sequence, terms) "
        f"SELECT sequence, {terms_of('made')} FROM {instructions} AS made "
        f"WHERE sequence > (SELECT max(sequence) FROM {SearchTerms._meta.db_table})",
    )
    _run(*rebuilding)
    _run("VACUUM ANALYZE")  # as autovacuum would have done over the years
    _mark_as_signed_and_checked()


def _mark_as_signed_and_checked() -> None:
    """Or workers would catch up on all those years while the pages are being measured."""
    key = key_ring().signing_key()
    for chain in Chain.objects.all():
        keep_checkpoint(chain.key, chain.length, chain.head, key)
        Comparison.objects.create(chain=chain.key, at=clock.now(), count=0, disagreements=[])


def _copies(
    books: Sequence[Books], count: int, *, before: date
) -> Iterator[dict[type[Model], list[str]]]:
    chance = random.Random(count)
    days = _weekdays(before, count // PER_DAY + 1)
    last_sequence = Instruction.objects.aggregate(last=Max("sequence"))["last"]
    last_entry = Entry.objects.aggregate(last=Max("id"))["last"]
    for n in range(count):
        payee = int(PAYEES ** chance.random())  # a few are paid daily, and most seldom
        values = {
            "id": str(uuid.UUID(int=chance.getrandbits(128), version=4)),
            "digest": chance.randbytes(32).hex(),
            "sequence": last_sequence + n + 1,
            "entry": last_entry + n + 1,
            "day": days[n // PER_DAY],
            "amount": Decimal(chance.randrange(100_000, 200_000_000)).scaleb(-2),
            "payee_name": payee_name(payee),
            "payee_account": payee_account(payee),
            "purpose": f"{chance.choice(PURPOSES)} {chance.randrange(10**8):08d}",
            "bank_reference": f"CNAPS{n:012d}",
        }
        yield chance.choice(books).copy(values, paid=bool(chance.randrange(REJECTED_ONE_IN)))


def _weekdays(before: date, count: int) -> list[str]:
    earlier = (before - timedelta(days=back) for back in range(1, 2 * count + 7))
    return [str(day) for day in earlier if day.weekday() < 5][:count][::-1]


def _load(copies: Iterator[dict[type[Model], list[str]]]) -> None:
    with ExitStack() as stack:
        streams = {}
        for model in _COPIED:
            cursor = stack.enter_context(_connect()).cursor()
            statement = f"COPY {model._meta.db_table} ({', '.join(_columns(model))}) FROM STDIN"
            streams[model] = stack.enter_context(cursor.copy(statement))
        while some := [rows for _n, rows in zip(range(_ROWS_AT_A_TIME), copies, strict=False)]:
            for model, stream in streams.items():
                stream.write("".join(line for rows in some for line in rows[model]))


def _drop_indexes() -> list[str]:
    """Return what makes them again, which is quicker than adding to them row by row."""
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT indexrelid::regclass::text, pg_get_indexdef(indexrelid) FROM pg_index "
            "WHERE indrelid = ANY (%s::regclass[]) "
            "AND indexrelid NOT IN (SELECT conindid FROM pg_constraint) ORDER BY indrelid",
            [[SearchTerms._meta.db_table, *(model._meta.db_table for model in _COPIED)]],
        )
        indexes = dict(cursor.fetchall())
        cursor.execute(f"DROP INDEX {', '.join(indexes)}")
    return list(indexes.values())


def _run(*statements: str) -> None:
    def run(statement: str) -> None:
        with _connect() as database:
            database.execute(statement)

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(run, statements))


def _connect() -> psycopg.Connection[Any]:
    """As a replica, which runs no trigger: one would refuse an instruction that is born paid."""
    options = "-c session_replication_role=replica -c maintenance_work_mem=512MB"
    return psycopg.connect(DataFolder.locate().database_url, autocommit=True, options=options)
