from importlib import import_module

from django.apps import AppConfig


class EvidenceConfig(AppConfig):
    name = "portal.evidence"

    def ready(self) -> None:
        """A message stores its topic's key, so every process must know the words."""
        import_module("portal.alerts.integrity")
