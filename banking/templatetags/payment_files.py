from typing import Any

from django import template

from banking.queries.payment_files import filing_of
from funds.models import User
from instructions.models import Instruction

register = template.Library()


@register.inclusion_tag("banking/files/on_instruction.html")
def payment_file_of(instruction: Instruction, reader: User) -> dict[str, Any]:
    """For an instruction's page, whose own app knows nothing of files."""
    filing = filing_of(instruction) if instruction.goes_by_file else None
    return {
        "filing": filing,
        "reports": filing and filing.reports.select_related("answer").order_by("id"),
        "may_open": reader.is_operator or reader.is_auditor,
    }
