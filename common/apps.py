import gc

from django.apps import AppConfig
from django.db.backends.signals import connection_created
from django.db.models.signals import post_migrate


class CommonConfig(AppConfig):
    name = "common"

    def ready(self) -> None:
        from common.db import forbid_ignoring_triggers, load_instants_quickly

        post_migrate.connect(forbid_ignoring_triggers, sender=self)
        connection_created.connect(load_instants_quickly)
        # At Python's own threshold, a batch's rows set off one full collection after another.
        gc.set_threshold(50_000)
