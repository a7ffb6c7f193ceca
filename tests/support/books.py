"""What must hold of any database at any moment, asked in plain SQL and not through the services."""

import json
from types import SimpleNamespace

from audit.rules import first_break

# Each query finds the rows that break its rule.
RULES = {
    "no overdraft": """
        SELECT number FROM ledger_cashaccount WHERE book < frozen + reserved OR frozen < 0
        UNION ALL SELECT reference FROM ledger_entry WHERE balance_after < 0
    """,
    "the postings of an entry balance": """
        SELECT reference FROM ledger_entry e LEFT JOIN ledger_posting p ON p.entry_id = e.id
        GROUP BY e.id
        HAVING sum(p.amount) IS DISTINCT FROM 0
            OR sum(p.amount) FILTER (WHERE p.book = 'cash') IS DISTINCT FROM e.amount
    """,
    "a balance is the sum of its entries": """
        SELECT number FROM ledger_cashaccount a
        WHERE book <> (SELECT coalesce(sum(amount), 0) FROM ledger_entry WHERE account_id = a.id)
        UNION ALL SELECT reference FROM (
            SELECT *, sum(amount) OVER (PARTITION BY account_id ORDER BY id) FROM ledger_entry
        ) e WHERE sum <> balance_after
    """,
    "reserved cash is the sum of the reservations": """
        SELECT number FROM ledger_cashaccount a WHERE reserved <> (
            SELECT coalesce(sum(amount), 0) FROM ledger_reservation WHERE account_id = a.id)
    """,
    "cash is reserved for all that is paying, and for nothing that is stopped": """
        SELECT i.number FROM instructions_instruction i
            LEFT JOIN ledger_reservation r ON r.key = i.id
        WHERE (i.state = 'paying') <> coalesce(r.committed, false) OR r.amount <> i.amount
            OR (r.key IS NOT NULL AND i.state NOT IN ('verified', 'paying'))
    """,
    "a payment is debited once, and a return credited once": """
        SELECT i.number FROM instructions_instruction i LEFT JOIN ledger_entry e ON e.source = i.id
        GROUP BY i.id
        HAVING array_remove(array_agg(e.amount ORDER BY e.id), NULL) <> CASE i.state
            WHEN 'executed' THEN ARRAY[-i.amount]
            WHEN 'returned' THEN ARRAY[-i.amount, i.amount]
            ELSE '{}' END
    """,
    "nothing is paid after its revocation": """
        SELECT i.number FROM instructions_instruction i
            JOIN instructions_revocation r ON r.instruction_id = i.id
        WHERE r.state IN ('signing', 'signed', 'confirmed') AND i.state NOT IN
            ('held', 'revoked', 'rejected')
    """,
}

_EVENTS = """
    SELECT chain_id, sequence, at, actor, actor_name, actor_firm, action, subject, subject_name,
        data::text, previous_hash, hash
    FROM audit_event WHERE chain_id = %s AND sequence <= %s ORDER BY sequence
"""
_ALL_RULES = " UNION ALL ".join(
    f"SELECT '{rule}', * FROM ({query}) AS breaches" for rule, query in RULES.items()
)


def breaches(cursor):
    """Pairs of a rule and what breaks it. One statement, so that it sees one moment."""
    cursor.execute(_ALL_RULES)
    return cursor.fetchall()


def broken_chains(cursor):
    cursor.execute("SELECT key, length, head FROM audit_chain")
    return {
        key: found
        for key, length, head in cursor.fetchall()
        if (found := first_break(_events(cursor, key, length), length=length, head=head))
    }


def _events(cursor, key, length):
    cursor.execute(_EVENTS, [key, length])
    names = [column.name for column in cursor.description]
    for row in cursor.fetchall():
        event = SimpleNamespace(**dict(zip(names, row, strict=True)))
        event.data = json.loads(event.data)
        yield event
