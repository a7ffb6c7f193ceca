"""Uploads, and the handles by which requests name files.

A file's id is no secret, so it proves nothing. A handle is the id signed for one firm, and is
given out only with the upload or with a record that the caller may read.
"""

from collections.abc import Mapping
from contextlib import suppress
from enum import StrEnum
from typing import Any

from django.core import signing
from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from common import file_checks
from common.api.fields import Input, Output, as_field_error
from common.files import store_file
from common.models import StoredFile
from funds.api.access import caller
from funds.api.resources import Resource
from funds.rules.vocabulary import Scope


class Use(StrEnum):
    ANY = "any"
    # Attached to an instruction, a specimen could be viewed without that being logged.
    NOTICES = "notices"


def _signer(context: Mapping[str, Any], use: Use) -> signing.Signer:
    return signing.Signer(salt=f"file:{use}:{caller(context['request']).firm_id}")


@extend_schema_field({"type": "string"})
class FileHandleField(serializers.Field[StoredFile, Any, str, Any]):
    default_error_messages = {
        "unknown_file": _("Give the `handle` of a file that your firm uploaded or may read.")
    }

    def __init__(self, use: Use = Use.ANY, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.use = use

    def to_representation(self, value: Any) -> str:
        return _signer(self.context, self.use).sign(str(value))

    def to_internal_value(self, data: Any) -> StoredFile:
        if isinstance(data, str) and data.isascii():
            for use in {Use.ANY, self.use}:
                with suppress(signing.BadSignature):
                    return StoredFile.objects.get(pk=_signer(self.context, use).unsign(data))
        raise serializers.ValidationError(self.error_messages["unknown_file"], "unknown_file")


class FileSerializer(Output):
    id = serializers.UUIDField()
    name = serializers.CharField()
    size = serializers.IntegerField()
    sha256 = serializers.CharField()
    handle = FileHandleField(source="id", help_text="Names the file in your firm's requests.")


class UploadSerializer(Input):
    file = serializers.FileField(help_text="PDF, JPEG, PNG or TIFF, of at most 20 MB.")

    def validate_file(self, file: Any) -> StoredFile:
        content = file.read(file_checks.LARGEST_FILE + 1)
        with as_field_error():
            return store_file(name=file.name, content=content, allowed=file_checks.SCANS)


class Files(Resource):
    topic = "Files"
    parser_classes = [MultiPartParser]
    serializer_class = FileSerializer
    body = UploadSerializer
    scopes = {"create": [Scope.PREPARE, Scope.OPERATE]}

    def create(self, request: Request) -> Response:
        """Upload an attachment, a scan or a specimen.

        It is judged by its content, whatever its name. Download it from the record that holds it.
        """
        return self.created(self.read_body()["file"])
