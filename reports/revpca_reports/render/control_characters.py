"""Escape control characters, and spell out characters that the output's encoding lacks.

This module is loaded at start-up, so it imports only the standard library.
"""

import codecs
import re
import unicodedata

SPELL = "revpca.spell"
_SIGNS = {"≤": "le", "≥": "ge", "≠": "ne", "−": "minus", "→": "to", "∞": "infty"}


def harmless(text: str) -> str:
    """Control characters as escapes, so that users' text cannot drive the terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in text)


def without_controls(markup: str) -> str:
    """For a whole page: control and direction characters as escapes. Spaces of any width stay."""

    def shown(match: re.Match[str]) -> str:
        return match[0] if unicodedata.category(match[0]) == "Zs" else harmless(match[0])

    return re.sub(r"[^\n -~]", shown, markup)


def _spell(error: UnicodeError) -> tuple[str, int]:
    """Greek as in TeX, the rest by its Unicode name. The backslash keeps names apart."""
    if not isinstance(error, UnicodeEncodeError):
        raise error
    character, end = error.object[error.start], error.start + 1
    name = _SIGNS.get(character)
    if greek := re.fullmatch(
        r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(character, "")
    ):
        name = greek[2].replace("LAMDA", "LAMBDA")
        name = name.lower() if greek[1] == "SMALL" else name.title()
    if name is None:
        return character.encode("ascii", "namereplace").decode(), end
    return (f"{{\\{name}}}" if error.object[end : end + 1].isalpha() else f"\\{name}"), end


codecs.register_error(SPELL, _spell)


def spelled(text: str, encoding: str) -> str:
    """The text, with the characters that the encoding lacks spelled out."""
    return text if text.isascii() else text.encode(encoding, SPELL).decode(encoding)
