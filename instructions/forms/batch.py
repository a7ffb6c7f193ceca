from collections.abc import Iterable, Mapping, Sequence
from typing import Any
from uuid import UUID

from django import forms
from django.utils.translation import gettext_lazy as _

from common.forms import Form, TableField
from common.tables.results import Table
from instructions import refusals
from instructions.forms.steps import BankReferenceField
from instructions.models import Instruction
from instructions.rules.reading import references
from instructions.services.steps import LARGEST_BATCH, Seen, Stated

MOST_TYPED_REFERENCES = 200
LONGEST_PASTE = 80 * LARGEST_BATCH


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


class _StatedForm(Form):
    count = forms.IntegerField(min_value=1, max_value=LARGEST_BATCH)
    total = forms.DecimalField(max_digits=18, decimal_places=2)


def read_stated(data: Mapping[str, Any]) -> Stated:
    form = _StatedForm(data)
    if not form.is_valid():
        raise refusals.NOT_STATED()
    return Stated(**form.cleaned_data)


class ReferencesForm(Form):
    """One bank reference for each payment: typed beside it, or carried over from a table.

    A request has room for only so many fields, so a table's references share one.
    """

    def __init__(
        self,
        ids: Sequence[UUID],
        data: Mapping[str, Any] | None,
        *,
        listed: Mapping[UUID, str] | None = None,
    ) -> None:
        super().__init__(data)
        self.ids = ids
        self.carried: str = (data or {}).get("listed") or " ".join(
            f"{pk}:{reference}" for pk, reference in (listed or {}).items()
        )
        self.listed = dict(each.partition(":")[::2] for each in self.carried.split())
        for pk in ids[:MOST_TYPED_REFERENCES] if not self.listed else ():
            self.fields[str(pk)] = BankReferenceField()

    def entry(self, instruction: Instruction) -> tuple[forms.BoundField | None, str]:
        """The field to type its reference in, or the reference that the table gave."""
        if (name := str(instruction.pk)) not in self.fields:
            return None, self.listed.get(name, "")
        self[name].label = _("Bank reference of %(number)s") % {"number": instruction}
        return self[name], ""

    def references(self) -> Mapping[UUID, str]:
        given = self.listed or self.cleaned_data
        return {pk: given.get(str(pk), "") for pk in self.ids}


class ReferenceTableForm(Form):
    pasted = forms.CharField(
        max_length=LONGEST_PASTE,
        required=False,
        strip=False,
        label=_("Paste from a spreadsheet"),
        help_text=_("One payment a line: the instruction's number, then the bank's reference."),
        widget=forms.Textarea({"rows": 10, "spellcheck": "false"}),
    )
    file = TableField(required=False, label=_("Or upload a table"))

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        del self.fields["pasted"].widget.attrs["maxlength"]  # a browser would cut the paste short

    def clean(self) -> None:
        given = [self.cleaned_data.get("pasted", "").strip(), self.cleaned_data.get("file")]
        if not self.errors and sum(map(bool, given)) != 1:
            self.add_error("pasted", _("Either paste the references or choose a file."))

    def table(self) -> Table:
        if file := self.cleaned_data["file"]:
            return references.read_file(file.content)
        return references.read_pasted(self.cleaned_data["pasted"])
