"""The JSON Schema of `modbot.yaml`, for editors, with the installed plugins' settings."""

from typing import Any

from pydantic.json_schema import GenerateJsonSchema, models_json_schema
from pydantic_core import CoreSchema

from modbot.config.plugin_specs import SWITCHED_KINDS, ProviderOptions
from modbot.config.schema import ConfigFile
from modbot.plugins.base import KINDS, Kind
from modbot.plugins.registry import load_plugin, plugin_names
from modbot.plugins.settings import Settings

Json = dict[str, Any]

_SECTIONS: dict[str, Kind] = {
    "platforms": "adapter",
    "detectors": "detector",
    "actions": "action",
    "features": "feature",
}
_VARIABLE = {"type": "string", "pattern": r"\$\{\w+\}"}


class _AsTyped(GenerateJsonSchema):
    """A schema generator for what may be typed, which is more than what the models hold."""

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def str_schema(self, schema: Any) -> Json:
        return {"type": ["string", "number", "boolean"]}  # Ids and words need no quotes.

    def int_schema(self, schema: Any) -> Json:
        return {"anyOf": [super().int_schema(schema), _VARIABLE]}

    def timedelta_schema(self, schema: Any) -> Json:
        return {"type": "string", "examples": ["90m", "1h30m", "2 days"]}

    def tuple_schema(self, schema: Any) -> Json:
        listed = super().tuple_schema(schema)
        return {"anyOf": [listed, listed["items"]]} if "items" in listed else listed

    def default_schema(self, schema: Any) -> Json:
        inner: CoreSchema = schema["schema"]
        default = schema.get("default")
        plain = {"default": default} if isinstance(default, str | int | float) else {}
        return self.generate_inner(inner) | plain


def json_schema() -> Json:
    plugins = {k: {n: load_plugin(k, n).settings_model for n in plugin_names(k)} for k in KINDS}
    models: list[type[Settings]] = [
        ConfigFile,
        ProviderOptions,
        *(m for of in plugins.values() for m in of.values()),
    ]
    refs, top = models_json_schema(
        [(model, "validation") for model in dict.fromkeys(models)], schema_generator=_AsTyped
    )
    definitions = top["$defs"]

    def body(model: type[Settings]) -> Json:
        definition: Json = definitions[refs[model, "validation"]["$ref"].rpartition("/")[2]]
        return definition

    provider = {
        "anyOf": [
            {"enum": list(plugins["provider"])},
            *(
                _provider(name, body(model), body(ProviderOptions))
                for name, model in plugins["provider"].items()
            ),
        ]
    }
    sections: Json = {"providers": {"anyOf": [{"type": "array", "items": provider}, provider]}}
    for key, kind in _SECTIONS.items():
        entries = {name: _entry(body(model), kind) for name, model in plugins[kind].items()}
        sections[key] = {"type": "object", "properties": entries, "additionalProperties": False}
    for definition in definitions.values():
        for key in sections.keys() & definition.get("properties", {}).keys():
            if "libraries" in definition["properties"]:  # A layer, and no plugin's own settings.
                definition["properties"][key] = sections[key]
    return {"$schema": GenerateJsonSchema.schema_dialect, **body(ConfigFile), "$defs": definitions}


def _provider(name: str, own: Json, options: Json) -> Json:
    properties = {"use": {"const": name}, **own.get("properties", {}), **options["properties"]}
    return own | {"properties": properties, "required": ["use", *own.get("required", [])]}


def _entry(own: Json, kind: Kind) -> Json:
    # A token may come from the environment instead.
    settings = own | {"required": [key for key in own.get("required", []) if key != "token"]}
    switches = ["on", "off", True, False] if kind in SWITCHED_KINDS else []
    return {"anyOf": [settings, {"enum": [None, *switches]}]}
