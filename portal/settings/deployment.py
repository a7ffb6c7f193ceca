"""Settings that differ between installations, read from the environment."""

from pathlib import Path

import environ

env = environ.Env()

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries the templates, static files and translations inside the package.
ASSETS_DIR = _PACKAGE if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent

DATA_DIR = Path(env.str("TUOGUAN_DATA", ".data")).resolve()
MEDIA_ROOT = DATA_DIR / "files"
DEMO_CLOCK_FILE = DATA_DIR / "demo-clock"
DEMO = DEMO_CLOCK_FILE.exists()

SECRET_KEY = env.str("TUOGUAN_SECRET_KEY", "")
ALLOWED_HOSTS = env.list("TUOGUAN_HOSTS", default=["127.0.0.1", "localhost"])

DATABASES = {"default": env.db_url("DATABASE_URL", "postgresql:///tuoguan")}
CELERY_BROKER_URL = env.str("REDIS_URL", "redis://127.0.0.1:6379/0")
