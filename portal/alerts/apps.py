from django.apps import AppConfig


class AlertsConfig(AppConfig):
    name = "portal.alerts"

    def ready(self) -> None:
        from funds.services.work import on_fund_change
        from portal.alerts.events import tell_of_change

        on_fund_change(tell_of_change)
