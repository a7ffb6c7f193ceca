"""The manager writes and signs."""

from http import HTTPStatus
from uuid import UUID

from django.db.models import QuerySet
from django.http import FileResponse
from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.request import Request
from rest_framework.response import Response

from audit.api import EventSerializer
from common.api.fields import request_key
from common.files import serve_file
from funds.api.resources import FILE_CONTENT, Readable, creating, listing, reading, step
from funds.rules.vocabulary import Scope
from instructions.api import inputs, outputs
from instructions.api.base import InstructionResource
from instructions.models import Instruction, Template
from instructions.queries import lookup
from instructions.rules.states import Channel
from instructions.services import drafting, holds, signing, templates

TOPIC = "Instructions"


class Instructions(mixins.ListModelMixin, InstructionResource):
    """Newest first. An operator's list leaves out what the manager has not sent."""

    topic = TOPIC
    nouns = ("instruction", "instructions")
    filterset_class = inputs.InstructionFilters
    ordering = ("-sequence",)
    body = inputs.NewInstructionSerializer
    scopes = {"create": [Scope.PREPARE]}

    def get_queryset(self) -> QuerySet[Instruction]:
        return lookup.listed(self.actor).select_related("callback")

    @creating(outputs.InstructionSerializer)
    def create(self, request: Request) -> Response:
        """Write a draft.

        A CNAPS code that fails its check digit is taken, and reported in `warnings`.
        """
        body = self.read_body()
        content, key = inputs.take_content(body), request_key(request)
        draft = drafting.create_draft(
            actor=self.actor, content=content, channel=Channel.API, request_key=key, **body
        )
        return self.created(draft)


class OneInstruction(mixins.RetrieveModelMixin, InstructionResource):
    topic = TOPIC
    nouns = Instructions.nouns
    body = inputs.EditSerializer
    scopes = {"partial_update": [Scope.PREPARE]}

    def partial_update(self, request: Request, pk: UUID) -> Response:
        """Edit one that has not been received. It becomes a draft, and its signatures are void."""
        seen, body = self.read_step()
        content = inputs.take_content(body, self.get_object().content)
        return self.answer(drafting.edit(actor=self.actor, seen=seen, content=content))

    @step(inputs.SeenSerializer, Scope.SIGN)
    def submit(self, request: Request, pk: UUID) -> Response:
        """Submit a draft, which is the maker's signature."""
        return self.take_alone(signing.submit, channel=Channel.API)

    @step(inputs.SeenSerializer, Scope.SIGN)
    def sign(self, request: Request, pk: UUID) -> Response:
        """Sign.

        The last required signature makes it `received`. A worker then makes it `verified`,
        `held` or `rejected`. After `authority_changed`, those now in force sign again here.
        """
        return self.take_alone(signing.sign, channel=Channel.API)

    @step(inputs.ReasonedSerializer, Scope.PREPARE, Scope.SIGN)
    def send_back(self, request: Request, pk: UUID) -> Response:
        """Send it back to draft, which voids its signatures."""
        return self.take_alone(drafting.send_back)

    @step(inputs.SeenSerializer, Scope.PREPARE)
    def discard(self, request: Request, pk: UUID) -> Response:
        """Discard a draft."""
        return self.take_alone(drafting.discard)

    @step(inputs.SeenSerializer, Scope.SIGN)
    def keep(self, request: Request, pk: UUID) -> Response:
        """Say that one held for `insufficient_funds` still stands."""
        return self.take_alone(holds.keep)

    @listing(outputs.SignatureSerializer, "id")
    def signatures(self, request: Request, pk: UUID) -> Response:
        """List its signatures, void ones too."""
        signatures = self.get_object().signatures.filter(revocation=None)
        return self.page(signatures.select_related("signer"))

    @listing(EventSerializer, "id")
    def events(self, request: Request, pk: UUID) -> Response:
        """List its trail, oldest first."""
        return self.page(lookup.trail(self.get_object()))

    @extend_schema(responses=FILE_CONTENT)
    @reading(url_path="files/<uuid:file_id>")
    def file(self, request: Request, pk: UUID, file_id: UUID) -> FileResponse:
        """Download an attachment, or a file from its conversation or declarations."""
        return serve_file(lookup.file_of(self.get_object(), file_id))


class Templates(Readable):
    topic = "Templates"
    nouns = ("template", "templates")
    queryset = Template.objects.none()
    serializer_class = outputs.TemplateSerializer
    filterset_class = inputs.TemplateFilters
    ordering = ("name", "id")
    body = inputs.NewTemplateSerializer
    scopes = {"create": [Scope.PREPARE], "destroy": [Scope.PREPARE]}

    def get_queryset(self) -> QuerySet[Template]:
        return lookup.visible_templates(self.actor)

    def create(self, request: Request) -> Response:
        """Save what repeats in an instruction. A template of the same name is replaced."""
        return self.created(templates.save_template(actor=self.actor, **self.read_body()))

    def destroy(self, request: Request, pk: UUID) -> Response:
        """Delete a template."""
        templates.delete_template(actor=self.actor, template_id=pk)
        return Response(status=HTTPStatus.NO_CONTENT)
