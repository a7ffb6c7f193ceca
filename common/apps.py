from django.apps import AppConfig
from django.db.models.signals import post_migrate


class CommonConfig(AppConfig):
    name = "common"

    def ready(self) -> None:
        from common.db import forbid_ignoring_triggers

        post_migrate.connect(forbid_ignoring_triggers, sender=self)
