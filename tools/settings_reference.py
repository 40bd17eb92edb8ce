"""Writes docs/reference/settings.md from the models: `python -m tools.settings_reference`."""

from collections.abc import Iterator
from importlib.metadata import distribution
from pathlib import Path

from pydantic import BaseModel

from modbot.config.plugin_specs import ProviderOptions
from modbot.config.schema import ConfigFile, Layer
from modbot.plugins.base import KINDS
from modbot.plugins.settings_docs import settings_of, summary

PAGE = Path(__file__).parents[1] / "docs" / "reference" / "settings.md"

_OPENING = """\
# Settings

Every key of `modbot.yaml`. `python -m tools.settings_reference` writes this page from the settings
models. [The policy](../policy.md) says how the keys work together.
"""


def page() -> str:
    sections = [_OPENING, "## The file\n", _table(ConfigFile)]
    for kind in KINDS:
        sections.append(f"## {kind.title()}s\n")
        if kind == "provider":
            sections += [f"{summary(ProviderOptions)}\n", _table(ProviderOptions)]
        points = distribution("modbot").entry_points.select(group=f"modbot.{kind}s")
        for point in sorted(points, key=lambda point: point.name):
            plugin = point.load()
            about = f"{summary(plugin)}\n" if summary(plugin) else ""
            sections += [f"### `{point.name}`\n", about, _table(plugin.settings_model)]
    return "\n".join(filter(None, sections))


def _table(model: type[BaseModel]) -> str:
    rows = "".join(_rows(model, ""))
    return rows and f"| Key | Default | Meaning |\n|---|---|---|\n{rows}"


def _rows(model: type[BaseModel], prefix: str) -> Iterator[str]:
    for setting in settings_of(model):
        if prefix and issubclass(model, Layer) and setting.key in Layer.model_fields:
            continue
        default = (
            f"`{setting.default}`" if setting.default not in ("", "required") else setting.default
        )
        meaning = setting.meaning or (summary(setting.nested) if setting.nested else "")
        yield f"| `{prefix}{setting.key}` | {default} | {meaning.replace('|', '/')} |\n"
        if setting.nested and not prefix.endswith("biz_types.*."):
            is_named = str(model.model_fields[setting.key].annotation).startswith("dict")
            yield from _rows(setting.nested, f"{prefix}{setting.key}.{'*.' * is_named}")


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
