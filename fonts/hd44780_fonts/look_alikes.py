"""Characters that five dots by eight cannot tell apart, so that one glyph serves for them all."""

import unicodedata

# Latin, then Cyrillic, then Greek. The ROMs leave out Ь, for which makers expect b.
_LETTERS = (
    "AАΑ BВΒ CС EЕΕ HНΗ IІΙ JЈ KКΚ MМΜ NΝ OОΟ PРΡ SЅ TТΤ XХΧ YΥ ZΖ ËЁ ÏЇ ГΓ ПΠ∏ ФΦ ÐĐ "
    "aа bЬ cс eе iі jј oоο pр sѕ xх yу ëё ïї кκ"
)
_SIGNS = "µμ Σ∑ Δ∆ Θϴ °˚ ·⋅∙• '’‘ʼ′ \"”“„″ -‐‑‒–—− ~∼ ↵↲⏎ ▶► ◀◄ █▮■ ♥❤ ‾¯ ¥￥ £￡ ¢￠"
_SPACES = " \u00a0\u2007\u2009\u202f\u3000"
_VOICING_MARKS = ("ﾞ\u3099゛", "ﾟ\u309a゜")


def look_alike_groups() -> list[str]:
    """Each string is a group. Where a font has several of a group, the first stands in."""
    wide_ascii = (chr(code) + chr(code + 0xFEE0) for code in range(0x21, 0x7F))
    narrow_kana = map(chr, range(0xFF61, 0xFF9E))
    both_kana = (narrow + unicodedata.normalize("NFKC", narrow) for narrow in narrow_kana)
    return [*_LETTERS.split(), *_SIGNS.split(), _SPACES, *_VOICING_MARKS, *wide_ascii, *both_kana]
