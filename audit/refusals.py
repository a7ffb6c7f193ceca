from common.phrases import translatable as _
from common.refusals import bad_input

TOO_LARGE = bad_input(
    "pack_too_large", _("A pack holds at most 20,000 files and 16 GB. Choose a shorter period.")
)
