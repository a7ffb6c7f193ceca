"""Gunicorn, configured for the portal."""

import gc
import signal
import sys
from typing import Any
from wsgiref.types import WSGIApplication

from django.conf import settings
from gunicorn.app.base import BaseApplication

from portal.stack.orphans import die_with_parent

_THREAD_TURN_SECONDS = 0.0005


class WebServer(BaseApplication):  # type: ignore[misc]
    def __init__(self, *, bind: str, workers: int, threads: int) -> None:
        self._options = {
            "bind": bind,
            "workers": workers,
            "threads": threads,
            "worker_class": "gthread",
            # Several workers share what the master has loaded; for one it is a second copy.
            "preload_app": workers > 1,
            "graceful_timeout": 5,
            # It would be one socket in the user's home for all installations.
            "control_socket_disable": True,
            "logconfig_dict": settings.LOGGING,
            "post_fork": _tie_to_master,
        }
        super().__init__()

    def load_config(self) -> None:
        for name, value in self._options.items():
            self.cfg.set(name, value)

    def load(self) -> WSGIApplication:
        from django.urls import get_resolver

        from portal.wsgi import application

        # Imports every view now: broken code fails at start, and no request waits for it.
        get_resolver().url_patterns  # noqa: B018
        gc.freeze()  # all this lives for good, so no collection need pause a request to go over it
        # After each query a thread waits this long for its turn, if another works on a batch.
        sys.setswitchinterval(_THREAD_TURN_SECONDS)
        return application


def _tie_to_master(master: Any, _worker: Any) -> None:
    """A worker whose master was killed must not go on holding the port."""
    die_with_parent(master.pid, signal.SIGKILL)
