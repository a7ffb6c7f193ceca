"""The database's own test of an instruction that nobody signed."""

import pgtrigger

_UNDER_AUTHORITY = """
IF NEW.state <> 'received' OR NEW.received_at IS DISTINCT FROM NEW.created_at OR NOT EXISTS (
    SELECT FROM authorizations_standingauthority AS given
    WHERE given.id = NEW.standing_authority_id
        AND given.fund_id = NEW.fund_id
        AND given.effective_at <= NEW.received_at
        AND (given.ends_at IS NULL OR NEW.received_at < given.ends_at)
        AND given.ended_at IS NULL
        AND NOT EXISTS (
            SELECT FROM authorizations_standingauthority AS later
            WHERE later.fund_id = given.fund_id
                AND (later.confirmed_at, later.number) > (given.confirmed_at, given.number)
                AND later.effective_at <= LEAST(NEW.received_at, later.ended_at)
        )
        AND NEW.kind = ANY (given.kinds)
        AND NEW.amount <= given."limit"
        AND (given.monthly_limit IS NULL OR given.monthly_limit >= NEW.amount + (
            SELECT COALESCE(SUM(raised.amount), 0) FROM instructions_instruction AS raised
            WHERE raised.fund_id = NEW.fund_id
                AND raised.channel = 'standing'
                AND raised.kind = ANY (given.kinds)
                AND raised.state NOT IN ('rejected', 'revoked')
                AND date_trunc('month', raised.payment_date) = date_trunc('month', NEW.payment_date)
        ))
) OR NOT EXISTS (
    SELECT FROM supervision_payee AS payee
    WHERE payee.fund_id = NEW.fund_id
        AND payee.payee_name = NEW.payee_name
        AND payee.payee_account = NEW.payee_account
        AND payee.payee_bank_code = NEW.payee_bank_code
        AND payee.confirmed_at IS NOT NULL
        AND payee.removed_at IS NULL
) THEN
    RAISE EXCEPTION 'No standing authority covers instruction %', NEW.number;
END IF;
RETURN NEW;
"""


def raised_under_authority() -> pgtrigger.Trigger:
    return pgtrigger.Trigger(
        name="raised_under_authority",
        when=pgtrigger.Before,
        operation=pgtrigger.Insert,
        condition=pgtrigger.Q(new__channel="standing"),
        func=_UNDER_AUTHORITY,
    )
