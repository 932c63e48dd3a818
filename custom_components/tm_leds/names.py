"""The names that users give to looks and zones."""

import unicodedata

# These count as letters or symbols, and show nothing.
_BLANKS = frozenset("\u115f\u1160\u2800\u3164\uffa0")


def clean(typed: str) -> str | None:
    """Return a name as it is kept, or None if Home Assistant could not store it or show it."""
    try:
        # A template's `tojson` leaves an emoji as the two halves that JSON writes it in.
        whole = typed.encode("utf-16", "surrogatepass").decode("utf-16")
    except UnicodeError:
        return None
    name = " ".join(unicodedata.normalize("NFC", whole).split())
    kinds = {unicodedata.category(char) for char in name if char not in _BLANKS}
    is_seen = any(kind[0] not in "CMZ" or kind == "Cn" for kind in kinds)
    return name if is_seen and "Cc" not in kinds else None


def fold(name: str) -> str:
    """Return what names are compared by: two that look alike but for case are one."""
    if not name.isascii():
        name = clean(name) or name
        name = "".join(char for char in name if unicodedata.category(char) != "Cf")
        return " ".join(unicodedata.normalize("NFC", name.casefold()).split())
    return " ".join(name.casefold().split())
