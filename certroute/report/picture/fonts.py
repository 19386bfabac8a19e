"""Installed fonts for names that matplotlib's own font cannot spell."""

from matplotlib import font_manager

_DEFAULT = "DejaVu Sans"  # ships with matplotlib


def families_for(text: str) -> tuple[list[str], set[str]]:
    """Return font families that together spell ``text``, and the characters that none has."""
    families, missing = [_DEFAULT], _lacking(_DEFAULT, set(text) - {"\n"})
    installed = {
        entry.name
        for entry in font_manager.fontManager.ttflist
        if (entry.style, entry.weight) == ("normal", 400)
    }
    for family in sorted(installed, key=lambda name: ("Sans" not in name, name)):
        # Matplotlib's fonts for mathematics and of last resort put other shapes under a letter.
        if missing and not family.startswith(("cm", "STIX", "Last Resort")):
            rest = _lacking(family, missing)
            if rest != missing:
                families.append(family)
            missing = rest
    return families, missing


def _lacking(family: str, characters: set[str]) -> set[str]:
    try:
        wanted = font_manager.FontProperties(family=[family])
        font = font_manager.get_font(font_manager.findfont(wanted, fallback_to_default=False))
    except (OSError, RuntimeError, ValueError):  # removed or unreadable since it was listed
        return characters
    return {c for c in characters if not font.get_char_index(ord(c))}
