"""A one-time code confirms a signature, and holds for five minutes."""

from datetime import datetime, timedelta

from common import clock
from funds import actions
from funds.refusals import CODE_NEEDED
from funds.services.credentials import verify_code
from funds.views.request import PageRequest

HOLDS_FOR = timedelta(minutes=5)
_SESSION_KEY = "code_confirmed_at"


def code_holds_until(request: PageRequest) -> datetime | None:
    if confirmed_at := request.session.get(_SESSION_KEY):
        until = datetime.fromisoformat(confirmed_at) + HOLDS_FOR
        return until if clock.now() < until else None
    return None


def require_code(request: PageRequest, code: str) -> None:
    if code_holds_until(request):
        return
    if not code:
        raise CODE_NEEDED(field="code")
    verify_code(actor=request.user, code=code, purpose=actions.CODE_CONFIRMED)
    request.session[_SESSION_KEY] = clock.now().isoformat()
