"""Settings that differ between installations, read from the environment and the data folder."""

from pathlib import Path
from urllib.parse import urlsplit

import environ

# Every process loads its settings, so every process can wake a worker through `current_app`.
import portal.celery  # noqa: F401
from portal.stack import address
from portal.stack.folder import DataFolder

env = environ.Env()

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries the templates, static files and translations inside the package.
ASSETS_DIR = _PACKAGE if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent

_folder = DataFolder.locate()
DATA_DIR = _folder.path
MEDIA_ROOT = DATA_DIR / "files"
DEMO_CLOCK_FILE = _folder.demo_clock
DEMO = DEMO_CLOCK_FILE.exists()

# Shared with the bank's gateway. Unless they are set, they are under bank/ in the data folder.
BANK_OUTGOING_DIR = env.str("TUOGUAN_BANK_OUTGOING", "")
BANK_INCOMING_DIR = env.str("TUOGUAN_BANK_INCOMING", "")

# Django refuses to use an empty key, while tools that sign nothing still run.
SECRET_KEY = env.str("TUOGUAN_SECRET_KEY", "") or _folder.read_secret_key()

# Where browsers reach the portal, with no slash at the end. Links that leave it start with this.
if DEMO:
    PUBLIC_URL = _folder.read_public_url() or address.loopback_url(address.DEFAULT_PORT)
else:
    _url = env.str("TUOGUAN_URL", "") or _folder.read_public_url() or "https://localhost"
    PUBLIC_URL = address.parse_url(_url)

ALLOWED_HOSTS = list(address.LOOPBACK_NAMES)
# Only a demo or a trial on loopback is plain. All else stands behind a proxy that ends TLS.
_SECURE = not address.is_plain(PUBLIC_URL)
if _SECURE:
    ALLOWED_HOSTS += [str(urlsplit(PUBLIC_URL).hostname), *env.list("TUOGUAN_HOSTS", default=[])]
    CSRF_TRUSTED_ORIGINS = [PUBLIC_URL]
    SECURE_SSL_HOST = urlsplit(PUBLIC_URL).netloc

# Gunicorn believes X-Forwarded-Proto only from the addresses in FORWARDED_ALLOW_IPS, which
# SECURE_PROXY_SSL_HEADER could not ensure.
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = _SECURE
SECURE_HSTS_SECONDS = 365 * 24 * 60 * 60 if _SECURE else 0

DATABASES = {
    "default": {
        **env.db_url_config(env.str("DATABASE_URL", "") or _folder.database_url),
        "CONN_MAX_AGE": 10 * 60,
        "CONN_HEALTH_CHECKS": True,
    }
}
DATABASES["default"]["OPTIONS"] = {
    "connect_timeout": 10,
    # A server that vanishes closes no connection, and the system would wait for up to two hours.
    "keepalives_idle": 5,
    "keepalives_interval": 2,
    "keepalives_count": 5,
    "tcp_user_timeout": 15_000,
    **DATABASES["default"].get("OPTIONS", {}),
}

CELERY_BROKER_URL = env.str("REDIS_URL", "") or _folder.broker_url
if CELERY_BROKER_URL.startswith("unix://"):
    CELERY_BROKER_URL = CELERY_BROKER_URL.replace("unix", "redis+socket", 1)
CELERY_BROKER_TRANSPORT_OPTIONS = {
    # Stacks that share a Redis must never take each other's tasks.
    "global_keyprefix": (
        _folder.queue_prefix if DEMO else env.str("TUOGUAN_QUEUE_PREFIX", "tuoguan:")
    ),
    # A request must not wait for a broker that is down: the sweep finds the work anyway.
    "max_retries": 0,
    "socket_connect_timeout": 0.5,
    "socket_timeout": 0.5,
}
# The one retry replaces a connection that a restart of the broker has broken.
CELERY_TASK_PUBLISH_RETRY_POLICY = {"max_retries": 1, "interval_start": 0, "interval_step": 0}
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
# Tasks keep their outcome in PostgreSQL, and running one twice changes nothing.
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_ACKS_LATE = True
