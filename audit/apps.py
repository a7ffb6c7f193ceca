import pkgutil
from importlib import import_module

from django.apps import AppConfig, apps
from django.utils.module_loading import module_has_submodule

# Where an app declares the actions, phrases and labels that its events name.
_VOCABULARY = ("actions", "refusals", "rules", "services")


class AuditConfig(AppConfig):
    name = "audit"

    def ready(self) -> None:
        """An event stores keys, so a process must know every app's words to read any trail."""
        for app in apps.get_app_configs():
            for name in _VOCABULARY:
                if module_has_submodule(app.module, name):
                    _import_tree(f"{app.name}.{name}")


def _import_tree(name: str) -> None:
    module = import_module(name)
    for child in pkgutil.iter_modules(getattr(module, "__path__", [])):
        _import_tree(f"{name}.{child.name}")
