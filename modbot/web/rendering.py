"""The templates and the style that the dashboard, the report and the verification page share."""

import base64
import functools
import hashlib
from importlib.resources import files
from typing import TYPE_CHECKING

from modbot.config.locales.catalogue import Catalogue

if TYPE_CHECKING:
    from jinja2 import Environment


def render(template: str, words: Catalogue, **values: object) -> str:
    """Fill in a file of `templates/`, where `t` is `words.text`. Every value is escaped."""
    return _environment().get_template(template).render(words=words, t=words.text, **values)


@functools.cache
def style_source() -> str:
    """What a Content-Security-Policy's `style-src` names to allow the style in `base.html`."""
    return f"'sha256-{base64.b64encode(hashlib.sha256(_style().encode()).digest()).decode()}'"


@functools.cache
def _style() -> str:
    """Every file of `styles/`, in the order of their names."""
    sheets = sorted((files(__package__) / "styles").iterdir(), key=lambda sheet: sheet.name)
    return "".join(sheet.read_text("utf-8") for sheet in sheets if sheet.name.endswith(".css"))


@functools.cache
def _environment() -> "Environment":
    import jinja2  # Here, so that a bot that serves no page does not load it.

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.globals["style"] = _style()
    return environment
