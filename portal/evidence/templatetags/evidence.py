from django import template

from portal.evidence.queries import takes_instruction_packs

register = template.Library()
register.filter(takes_instruction_packs)
