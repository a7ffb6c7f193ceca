from importlib import import_module

from django.apps import AppConfig


class BankingConfig(AppConfig):
    name = "banking"

    def ready(self) -> None:
        from banking.services.debits import object_while_debited
        from banking.services.delivering import object_while_uncollected
        from banking.services.matching import after_books_change
        from funds.services.work import on_fund_change
        from instructions.services.declaring import register_failure_objection, register_objection

        on_fund_change(after_books_change)
        register_objection(object_while_uncollected)
        register_failure_objection(object_while_debited)
        # A process must know the words of every refusal in the trail, also if it imports nothing.
        import_module("banking.services.statements")
