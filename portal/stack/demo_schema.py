"""Runs the migrations on a new database, without most of Django's bookkeeping.

After every index, constraint and trigger, Django rebuilds the class of each related model. Nearly
all models here are related, so that is most of the time that migrating takes.
"""

from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.state import ProjectState


class _SparingState(ProjectState):
    def _find_reload_model(
        self, app_label: str, model_name: str, delay: bool = False
    ) -> set[tuple[str, str]]:
        """A new model, or a change that touches no relation, concerns that model alone."""
        rendered = self.apps.all_models[app_label]
        if model_name in rendered and not delay:
            return set(super()._find_reload_model(app_label, model_name, delay))  # type: ignore[misc]
        self.is_delayed = True  # so that a data migration still gets every class afresh
        link_tables = (name for name in rendered if name.startswith(f"{model_name}_"))
        return {(app_label, name) for name in (model_name, *link_tables)}


def migrate_if_new() -> None:
    """`migrate` must follow, since it sends the signals that finish the job."""
    executor = MigrationExecutor(connection)
    if not executor.loader.applied_migrations:
        state = _SparingState(real_apps=executor.loader.unmigrated_apps)
        executor.migrate(executor.loader.graph.leaf_nodes(), state=state)
