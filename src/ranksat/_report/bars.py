"""An SVG bar chart of the most important variables."""

from collections.abc import Sequence
from decimal import Decimal

from .._values.numbers import WORKING
from .svg import picture, text

MOST_BARS = 25

# Sizes, in pixels.
_MARGIN, _TOP, _ROW, _BAR_HEIGHT = 24, 52, 22, 15
_LABELS, _BARS, _VALUES = 250, 400, 100  # the widths of the three columns
_GAP = 8
_LONGEST_LABEL = 30
_POSITIVE, _NEGATIVE = "#1f6feb", "#e8860c"


def draw_bars(title: str, bars: Sequence[tuple[str, Decimal]]) -> str:
    """A bar's length is its value's magnitude, and its colour the sign. The largest comes first.

    An infinite value takes the whole width.
    """
    largest = max((WORKING.abs(value) for _, value in bars if value.is_finite()), default=0) or 1
    left = _MARGIN + _LABELS
    elements = [text(_MARGIN, _MARGIN + _GAP, title, 'font-size="17"')]
    for row, (name, value) in enumerate(bars):
        top = _TOP + row * _ROW
        baseline = top + _BAR_HEIGHT - 3
        length = _BARS * min(float(WORKING.divide(WORKING.abs(value), largest)), 1)
        label = name if len(name) <= _LONGEST_LABEL else name[: _LONGEST_LABEL - 1] + "…"
        size = f'width="{length:.1f}" height="{_BAR_HEIGHT}"'
        elements += (
            text(left - _GAP, baseline, label, 'text-anchor="end"'),
            f'<rect x="{left}" y="{top}" {size} fill="{_NEGATIVE if value < 0 else _POSITIVE}"/>',
            text(left + length + _GAP, baseline, f"{value:.3g}" if value.is_finite() else "∞"),
        )
    return picture(left + _BARS + _VALUES, _TOP + len(bars) * _ROW + _MARGIN, elements)
