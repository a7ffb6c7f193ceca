from django.apps import AppConfig


class AccountingConfig(AppConfig):
    name = "accounting"

    def ready(self) -> None:
        """Add this app's checks and cash flows to the apps below it."""
        from accounting.queries import valuations
        from supervision.figures import provide_assets

        provide_assets(valuations.assets_before)
