from collections.abc import Iterable, Mapping, Sequence
from typing import Any
from uuid import UUID

from django.utils.translation import gettext as _

from common.forms import Form
from instructions import refusals
from instructions.forms.steps import BankReferenceField
from instructions.models import Instruction
from instructions.services.steps import LARGEST_BATCH, Seen


def as_token(instruction: Instruction) -> str:
    return f"{instruction.pk}:{instruction.digest}"


def read_tokens(values: Iterable[str]) -> list[Seen]:
    """A value holds one token or many, so that a large set still fits in one field."""
    tokens = [token.partition(":") for value in values for token in value.split()]
    try:
        if 1 <= len(tokens) <= LARGEST_BATCH:
            return [Seen(UUID(pk), digest) for pk, _colon, digest in tokens]
    except ValueError:
        pass
    raise refusals.BATCH_SIZE(limit=LARGEST_BATCH)


class ReferencesForm(Form):
    """One bank reference for each payment."""

    def __init__(self, instructions: Sequence[Instruction], *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for each in instructions:
            label = _("Bank reference of %(number)s") % {"number": each}
            self.fields[str(each.pk)] = BankReferenceField(label=label)

    def references(self) -> Mapping[UUID, str]:
        return {UUID(name): reference for name, reference in self.cleaned_data.items()}
