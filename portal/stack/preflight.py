"""Checks that turn a missing piece of configuration into one clear sentence."""

from portal.stack import StackError


def require_secret_key() -> None:
    from django.conf import settings
    from django.core.exceptions import ImproperlyConfigured

    try:
        settings.SECRET_KEY  # noqa: B018
    except ImproperlyConfigured:
        raise StackError(
            "There is no secret key. Set TUOGUAN_SECRET_KEY, "
            "or point TUOGUAN_DATA at a data folder that holds one."
        ) from None


def require_database() -> None:
    from django.db import OperationalError, connection

    try:
        connection.ensure_connection()
    except OperationalError as error:
        raise StackError(f"PostgreSQL cannot be reached. Check DATABASE_URL.\n{error}") from None


def require_broker() -> None:
    from kombu.exceptions import OperationalError

    from portal.celery import app

    try:
        with app.connection_for_write() as broker:
            broker.ensure_connection(max_retries=1)
    except OperationalError as error:
        raise StackError(f"Redis cannot be reached. Check REDIS_URL.\n{error}") from None
