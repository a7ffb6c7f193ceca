from importlib import import_module

from django.apps import AppConfig


class PortalConfig(AppConfig):
    name = "portal"

    def ready(self) -> None:
        import_module("portal.timeouts")  # it listens for logins
        import_module("portal.middleware")  # a worker must know its refusals to print the trail
