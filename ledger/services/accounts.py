from common.bank_details import check_account_number
from common.text import NAME_LIMIT, check_text
from funds.models import User
from funds.queries import get_fund
from funds.refusals import TAKEN
from funds.services.work import Attempt, require_custodian_admin
from ledger import actions
from ledger.models import CashAccount


def open_account(*, actor: User, fund_code: str, number: str, name: str, bank: str) -> CashAccount:
    """A fund's first account is its main one. It starts empty: cash takes two operators."""
    with Attempt(actor, actions.ACCOUNT_OPENED) as attempt:
        work = attempt.lock(get_fund(actor, fund_code).pk)
        require_custodian_admin(actor)
        check_account_number(number, field="number")
        check_text(name, NAME_LIMIT, field="name")
        check_text(bank, NAME_LIMIT, field="bank")
        details = {"name": name, "bank": bank, "is_main": not work.fund.accounts.exists()}
        account, created = CashAccount.objects.get_or_create(
            number=number, defaults={"fund": work.fund, **details}
        )
        if not created:
            raise TAKEN(field="number", name=number)
        work.log(actions.ACCOUNT_OPENED, work.fund, number=number, **details)
        return account
