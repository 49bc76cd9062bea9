"""What all pictures share. A user's text stays text in them."""

from collections.abc import Iterable

_INK = "#1f2933"


def picture(width: int, height: int, elements: Iterable[str]) -> str:
    """The text of an SVG file."""
    opening = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" '
        f'width="{width}" height="{height}" font-family="sans-serif" font-size="12" fill="{_INK}">'
    )
    background = f'<rect width="{width}" height="{height}" fill="white"/>'
    return "\n".join([opening, background, *elements, "</svg>\n"])


def text(x: float, y: float, content: str, attributes: str = "") -> str:
    import html

    shown = "".join(each if each.isprintable() else "\ufffd" for each in content)
    return f'<text x="{x:.1f}" y="{y:.1f}" {attributes}>{html.escape(shown)}</text>'
