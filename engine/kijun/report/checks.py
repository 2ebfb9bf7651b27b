"""Until the studio takes this from `explain.naming`."""

from kijun.explain.naming import full_label

__all__ = ["full_label"]
