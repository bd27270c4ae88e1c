"""Markup in which text stays text: whatever is not already `Html` is escaped."""

from html import escape


class Html(str):
    """Markup that is safe as it stands."""


def joined(*parts: str) -> Html:
    return Html("".join(part if isinstance(part, Html) else escape(part) for part in parts))


def tag(name: str, /, *children: str, **attributes: str | float | None) -> Html:
    """An element. Attributes that are None or empty are left out.

    >>> tag("p", "1 < 2", tag("b", "!"), class_="note", aria_label=None)
    '<p class="note">1 &lt; 2<b>!</b></p>'
    """
    stated = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{_written(value)}"'
        for key, value in attributes.items()
        if value not in (None, "")
    )
    return Html(f"<{name}{stated}>{joined(*children)}</{name}>")


def _written(value: object) -> str:
    return f"{value:.1f}" if isinstance(value, float) else escape(str(value))
