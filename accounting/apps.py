from django.apps import AppConfig


class AccountingConfig(AppConfig):
    name = "accounting"

    def ready(self) -> None:
        """Add this app's checks and cash flows to the apps below it."""
        from accounting.queries import fees_owed, settlement_flows, valuations
        from accounting.services import fee_checks, payout_check
        from instructions.queries.forecast import add_flow_source
        from instructions.services.checks import register_check
        from supervision.figures import provide_assets

        provide_assets(valuations.assets_before)
        register_check(payout_check.pays_what_is_owed)
        add_flow_source(settlement_flows.flows)
        register_check(fee_checks.accrual)
        register_check(fee_checks.payee)
        add_flow_source(fees_owed.flows)
