"""A ratio in print."""

from __future__ import annotations

from kijun.evaluate.status import Status


def ratio_text(ratio: float | None, status: Status) -> str:
    """Two decimals, and more where those would hide a failure (`1.00 NG`) or show a small ratio as 0."""
    if ratio is None:
        return ""
    if abs(ratio) >= 1e6:
        return f"{ratio:.3g}"
    for decimals in range(2, 13):
        shown = round(ratio * (1 + 1e-14), decimals)  # a half goes up, as on a calculator
        if not ((status == Status.NG and shown == 1 != ratio) or (shown == 0 != ratio)):
            return f"{shown:.{decimals}f}"
    return f"{ratio:.2g}" if abs(ratio) < 0.5 else f"{ratio:.2f}"
