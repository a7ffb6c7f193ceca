"""What each process writes to standard error, and who may read the metrics."""

import logging

from django.core.exceptions import ImproperlyConfigured

from portal.settings.deployment import env

_SHORTEST_TOKEN = 32
# Read directly, since django-environ takes a leading $ for the name of another variable.
METRICS_TOKEN = env.ENVIRON.get("TUOGUAN_METRICS_TOKEN", "")
if 0 < len(METRICS_TOKEN) < _SHORTEST_TOKEN:
    raise ImproperlyConfigured(
        f"TUOGUAN_METRICS_TOKEN must have at least {_SHORTEST_TOKEN} characters."
    )

_level = env.str("TUOGUAN_LOG_LEVEL", "").upper() or "WARNING"
if _level not in logging.getLevelNamesMapping():
    raise ImproperlyConfigured("TUOGUAN_LOG_LEVEL must be DEBUG, INFO, WARNING or ERROR.")

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"json": {"()": "portal.monitoring.logs.JsonFormatter"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "json"}},
    "root": {"handlers": ["stderr"], "level": _level},
    "loggers": {
        # Django's own handlers keep errors off the console unless DEBUG is on.
        "django": {"handlers": [], "level": "NOTSET"},
        "gunicorn.error": {"handlers": [], "level": "NOTSET", "propagate": True},
        # It would write whole addresses. `tuoguan.requests` takes its place.
        "gunicorn.access": {"handlers": [], "propagate": False},
        # At INFO these write three lines for every sweep, and pages for every PDF.
        "celery": {"level": "WARNING"},
        "fontTools": {"level": "WARNING"},
        "axes": {"level": "ERROR"},
    },
}
