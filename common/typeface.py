"""The Chinese font that PDFs embed and the demo's pictures are drawn in."""

import noto_cjk_sans_otc

FONT_FILE = str(noto_cjk_sans_otc.FONT_PATH)
# The collection starts with the Japanese and Korean faces, which draw many characters differently.
SIMPLIFIED_CHINESE = 2
