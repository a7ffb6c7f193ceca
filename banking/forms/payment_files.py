from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext_lazy as _

from common.file_checks import LARGEST_FILE
from common.forms import Form, TextField
from common.text import REASON_LIMIT


class AnswerForm(Form):
    file = forms.FileField(
        label=_("The bank's answer"),
        help_text=_("A pain.002 file of at most 20 MB, exactly as the bank sent it."),
        widget=forms.FileInput({"accept": ".xml", "data-largest": LARGEST_FILE}),
    )

    @property
    def upload(self) -> UploadedFile:
        upload: UploadedFile = self.cleaned_data["file"]
        return upload


class ResolutionForm(Form):
    note = TextField(REASON_LIMIT, lines=True, label=_("Resolution note"))
