"""Text to a ROM's codes, and codes back to the text that a person would read."""

import re
import unicodedata

from .glyphs import BLANK, Glyphs
from .look_alikes import look_alike_groups

_CGRAM_NAMES = "⓪①②③④⑤⑥⑦⑧⑨⑩⑪⑫⑬⑭⑮"
_UNNAMED = "\ufffd"
# Marks of byte order, direction and emoji style take no place on the glass.
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\ufe0e\ufe0f\u200b\u200e\u200f"))
# How many of a script's own letters make a word belong to it. One Greek letter is a unit: MΩ.
_LETTERS_NEEDED = {"CYRILLIC": 1, "GREEK": 2}


def _script(character: str) -> str:
    return unicodedata.name(character, "").partition(" ")[0] if character.isalpha() else ""


class MissingCharacter(LookupError):
    """The font has no glyph for `character`."""

    def __init__(self, character: str) -> None:
        super().__init__(character)
        self.character = character


class UnicodeMap:
    """Both directions for one font."""

    def __init__(self, glyphs: Glyphs) -> None:
        self.names = _CGRAM_NAMES + "".join(
            glyph.name or (_UNNAMED if any(glyph.rows) else " ")
            for glyph in (glyphs.get(code, BLANK) for code in range(len(_CGRAM_NAMES), 256))
        )
        codes: dict[str, int] = {}
        # A glyph's own name outranks another's second spelling; then the lower code wins.
        for spellings in (slice(1), slice(1, None)):
            for code in sorted(glyphs):
                for spelling in glyphs[code].spellings[spellings]:
                    codes.setdefault(unicodedata.normalize("NFC", spelling), code)
        for group in look_alike_groups():
            if present := [codes[member] for member in group if member in codes]:
                for member in group:
                    codes.setdefault(member, present[0])
        # Drivers write "\0" to "\7" for custom glyphs. Above those lie tab and newline.
        cgram = {chr(code): code for code in range(8)}
        cgram |= {name: code for code, name in enumerate(_CGRAM_NAMES)}
        self._codes = cgram | codes
        self._longest = max(map(len, self._codes))
        self._letters: dict[str, dict[int, str]] = {script: {} for script in _LETTERS_NEEDED}
        for spelling, code in codes.items():
            if len(spelling) == 1 and _script(spelling) in self._letters:
                self._letters[_script(spelling)].setdefault(code, spelling)

    def encode(self, text: str) -> bytes:
        """The codes for some text; raises MissingCharacter."""
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
        codes = bytearray()
        start = 0
        while start < len(text):
            for length in range(self._longest, 0, -1):
                if (spelling := text[start : start + length]) in self._codes:
                    codes.append(self._codes[spelling])
                    start += len(spelling)
                    break
            else:
                # Voiced katakana are a letter and a mark.
                parts = unicodedata.normalize("NFD", text[start])
                if not all(part in self._codes for part in parts):
                    raise MissingCharacter(text[start])
                codes.extend(self._codes[part] for part in parts)
                start += 1
        return bytes(codes)

    def decode(self, codes: bytes) -> str:
        """A character for each code; a glyph with several readings takes its neighbours' script."""
        text = codes.decode("latin-1").translate(self.names)
        if text.isascii():
            return text
        text = re.sub(r"(?<=[ﾊ-ﾎ])°", "ﾟ", text)
        for script in _LETTERS_NEEDED:
            text = self._respell(text, codes, script)
        return text

    def _respell(self, text: str, codes: bytes, script: str) -> str:
        letters = self._letters[script]
        words = [slice(*word.span()) for word in re.finditer(r"[^\W\d_⓪①-⑮]+", text)]
        possible = [word for word in words if all(code in letters for code in codes[word])]
        chosen = [
            word
            for word in possible
            if sum(_script(letter) == script for letter in text[word]) >= _LETTERS_NEEDED[script]
        ]
        if chosen and possible == words:
            # Words made only of look-alikes, such as Russian с and у, go with the rest of the row.
            # Capitals more often stand for something Latin: 25°C, OK.
            chosen += [
                word for word in possible if text[word].isascii() and text[word][-1].islower()
            ]
        characters = list(text)
        for word in chosen:
            characters[word] = [letters[code] for code in codes[word]]
        return "".join(characters)
