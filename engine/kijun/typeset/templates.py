"""The settings that all of the project's own templates share."""

from __future__ import annotations

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from kijun.files import bundled


def environment_for(folder: str) -> Environment:
    """For one folder of `templates`. Whatever is put in is escaped, and an unknown name is an error."""
    return Environment(
        loader=FileSystemLoader(bundled("templates") / folder),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
