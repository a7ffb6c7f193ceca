from contextlib import contextmanager

import pytest

from common import wording
from common.refusals import Refusal


@contextmanager
def refused(code):
    """Expect a refusal with this code, whose figures fill its sentence."""
    with pytest.raises(Refusal) as caught:
        yield caught
    assert caught.value.code == code
    assert "%(" not in wording.explain(caught.value)
