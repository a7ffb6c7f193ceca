"""Finding imports, and the instructions that they made."""

from typing import Any
from uuid import UUID

from django.db.models import Count, Exists, F, OuterRef, Q, QuerySet, Sum, Window
from django.db.models.functions import RowNumber

from funds.models import User
from funds.queries import one
from instructions.models import Import, Instruction
from instructions.queries import lookup
from instructions.rules.importing import ImportState
from instructions.rules.states import State


def own(actor: User) -> QuerySet[Import]:
    """A file and its preview hold payments not yet sent, so only the firm's staff see them."""
    imports = Import.objects.select_related("file", "fund", "uploaded_by__firm", "confirmed_by")
    mine = imports.filter(uploaded_by__firm=actor.firm_id)
    return mine if actor.is_manager_staff else imports.none()


def visible(actor: User) -> QuerySet[Import]:
    """Others know of an import through those of its instructions that they may list."""
    if actor.is_manager_staff:
        return own(actor)
    listed = lookup.listed(actor).filter(imported__source=OuterRef("pk"))
    return Import.objects.filter(Exists(listed)).select_related("file", "uploaded_by__firm")


def get(actor: User, import_id: UUID) -> Import:
    return one(visible(actor), pk=import_id)


def numbered(actor: User) -> QuerySet[Import]:
    """By `position`, for paging."""
    position = Window(RowNumber(), order_by=["uploaded_at", "id"])
    return visible(actor).defer("report").annotate(position=position)


def instructions_of(actor: User, source: Import) -> QuerySet[Instruction]:
    return lookup.listed(actor).filter(imported__source=source)


def rows_of(source: Import) -> QuerySet[Instruction, Any]:
    made = Instruction.objects.filter(imported__source=source).annotate(row=F("imported__number"))
    return made.values("row", "id", "sequence", "number", "fund__code", "amount", "state", "digest")


def by_state(instructions: QuerySet[Instruction]) -> list[dict[str, object]]:
    groups = instructions.order_by().values("state")
    found = {row["state"]: row for row in groups.annotate(count=Count("pk"), total=Sum("amount"))}
    return [{**found[state], "state": state} for state in State if state in found]


def repeated_by(source: Import, payments_digest: str) -> Import | None:
    """The firm's latest import of the same file, or of the same payments."""
    earlier = Import.objects.filter(
        Q(file__sha256=source.file.sha256) | Q(payments_digest=payments_digest),
        uploaded_by__firm=source.uploaded_by.firm_id,
        state=ImportState.IMPORTED,
    )
    latest = earlier.exclude(pk=source.pk).order_by("imported_at", "uploaded_at", "id")
    return latest.select_related("file", "confirmed_by").defer("report").last()
