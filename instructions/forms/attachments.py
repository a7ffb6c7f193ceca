from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError

from common import wording
from common.file_checks import SCANS
from common.forms import KeptFileField, KeptFileInput
from common.models import StoredFile
from instructions.rules.content import MOST_ATTACHMENTS, TOO_MANY_ATTACHMENTS


class AttachmentsInput(KeptFileInput):
    """New files, beside a ticked box for each one that is already stored."""

    template_name = "forms/attachments.html"
    allow_multiple_selected = True

    def value_from_datadict(self, data: Mapping[str, Any], files: Any, name: str) -> list[Any]:
        kept: list[str] = data.getlist(f"{name}-kept")  # type: ignore[attr-defined]
        return [*kept, *files.getlist(name)]

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        context = super().get_context(name, None, attrs)
        return context | {"kept_files": [self.describe(file) for file in value or []]}


class AttachmentsField(KeptFileField):
    widget = AttachmentsInput

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(SCANS, required=False, **kwargs)
        self.stored: list[StoredFile] = []

    def to_python(self, value: Any) -> Any:
        """One bad file does not cost the person the others."""
        self.stored, faults = [], []
        for each in value[:MOST_ATTACHMENTS]:
            try:
                self.stored += filter(None, [super().to_python(each)] if each else [])
            except ValidationError as error:
                faults.append(f"{getattr(each, 'name', '')}: {error.messages[0]}")
        if len(value) > MOST_ATTACHMENTS:
            faults.append(wording.explain(TOO_MANY_ATTACHMENTS(limit=MOST_ATTACHMENTS)))
        if faults:
            raise ValidationError(faults)
        return self.stored

    def bound_data(self, data: Any, initial: Any) -> Any:
        return self.stored
