from uuid import UUID

from common.phrases import plain
from common.text import NAME_LIMIT, check_text
from funds.models import User
from funds.queries import one
from funds.rules.vocabulary import Role
from funds.services.work import Attempt, require_role
from instructions import actions, refusals
from instructions.models import Instruction, Template
from instructions.queries import lookup

MOST_TEMPLATES = 100
# What belongs to one payment alone, and would be a mistake if it were carried to the next.
_NEVER_REPEATED = (
    "payment_date",
    "reference",
    "trade_number",
    "trade_date",
    "maturity_date",
    "fee_month",
    "attachments",
)


def repeatable_values(instruction: Instruction) -> dict[str, object]:
    values = instruction.content.record
    return {name: value for name, value in values.items() if name not in _NEVER_REPEATED}


def save_template(*, actor: User, instruction_id: UUID, name: str) -> Template:
    """A template has no amount. Saving under an existing name replaces that template."""
    with Attempt(actor, actions.TEMPLATE_SAVED) as attempt:
        instruction = lookup.get(actor, instruction_id)
        work = attempt.lock(instruction.fund_id)
        require_role(actor, Role.STAFF)
        check_text(name, NAME_LIMIT, field="name")
        if work.fund.templates.exclude(name=name).count() >= MOST_TEMPLATES:
            raise refusals.TOO_MANY_TEMPLATES(limit=MOST_TEMPLATES)
        values = plain(repeatable_values(instruction))
        del values["amount"]
        template, _created = work.fund.templates.update_or_create(
            name=name, defaults={"values": values}
        )
        work.log(actions.TEMPLATE_SAVED, template, name=name, values=values)
        return template


def delete_template(*, actor: User, template_id: UUID) -> None:
    with Attempt(actor, actions.TEMPLATE_DELETED) as attempt:
        template = one(lookup.visible_templates(actor), pk=template_id)
        work = attempt.lock(template.fund_id, template)
        require_role(actor, Role.STAFF)
        if Template.objects.filter(pk=template_id).delete()[0]:
            work.log(actions.TEMPLATE_DELETED, template, name=template.name)
