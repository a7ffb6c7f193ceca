"""One JSON object a line, with no account number. Logs are read by more people than the books."""

import json
import logging
import re
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, datetime
from types import TracebackType

from celery import current_task

MASK = "[masked]"
_FEWEST_DIGITS = 7
# A word, or figures in the groups of four in which accounts are printed.
_CANDIDATE = re.compile(r"\d{4}(?: \d{4})+(?: \d{1,3}(?!\d))?|[A-Za-z\d]+")
# From here on, PostgreSQL quotes the row or the statement.
_QUOTED_BY_POSTGRES = re.compile(r"(DETAIL|CONTEXT|QUERY|LINE \d+): .*", re.DOTALL)

_request_id: ContextVar[str] = ContextVar("request_id", default="")


def scrub(text: str) -> str:
    def mask(match: re.Match[str]) -> str:
        return MASK if sum(map(str.isdigit, match[0])) >= _FEWEST_DIGITS else match[0]

    return _CANDIDATE.sub(mask, _QUOTED_BY_POSTGRES.sub(rf"\1: {MASK}\n", text))


class JsonFormatter(logging.Formatter):
    """`extra={"facts": {...}}` adds fields. Any other extra is left out, unread."""

    def format(self, record: logging.LogRecord) -> str:
        facts = getattr(record, "facts", {})
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "process": record.process,
            "message": scrub(_message(record)).rstrip(),
            **{name: scrub(v) if isinstance(v, str) else v for name, v in facts.items()},
        }
        if request_id := _request_id.get():
            line["request_id"] = request_id
        if current_task:
            line["task"] = current_task.name
        if record.exc_info and record.exc_info[0]:
            line["traceback"] = "".join(map(scrub, traceback.format_exception(*record.exc_info)))
        return json.dumps(line, ensure_ascii=False, default=lambda value: scrub(str(value)))


def _message(record: logging.LogRecord) -> str:
    try:
        return record.getMessage()
    except (TypeError, ValueError, KeyError):  # logging would print the arguments as they are
        return f"{record.msg} {record.args}"


@contextmanager
def within_request(request_id: str) -> Iterator[None]:
    token = _request_id.set(request_id)
    try:
        yield
    finally:
        _request_id.reset(token)


def log_everything() -> None:
    """For a process whose standard error is a log: crashes and warnings are written alike."""

    def log_crash(
        kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        logging.getLogger("tuoguan").critical("The process failed.", exc_info=(kind, error, trace))

    sys.excepthook = log_crash
    logging.captureWarnings(True)
