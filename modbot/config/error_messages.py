"""Config error messages: pydantic's errors as sentences with a file, a line and a key."""

import re
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from modbot.config.document import Document
from modbot.config.misplaced_keys import hint_for_key, hint_for_name
from modbot.errors import InputError
from modbot.text.nearest_name import nearest_name

M = TypeVar("M", bound=BaseModel)

_SENTENCES = {
    "missing": "this key is required",
    "model_type": "expected keys with values",
    "dict_type": "expected keys with values",
    "string_type": "expected one value, not a list, keys or nothing",
    "int_parsing": "expected a whole number",
    "int_type": "expected a whole number",
    "float_parsing": "expected a number",
    "bool_parsing": "expected true or false",
}


def validate(model: type[M], document: Document, **context: Any) -> M:
    """Return the document as `model`, or raise `InputError` with a line for each mistake."""
    try:
        return model.model_validate(document.data, context=context)
    except ValidationError as error:
        errors = error.errors()
        # A key in the wrong place is one mistake, though it is also missing from the right one.
        misplaced = {each.get("ctx", {}).get("at") for each in errors}
        errors = [e for e in errors if not (e["type"] == "missing" and e["loc"][-1] in misplaced)]
        lines = dict.fromkeys(_describe(model, document, each) for each in errors)
        raise InputError("\n".join(lines)) from None


def _describe(model: type[BaseModel], document: Document, error: ErrorDetails) -> str:
    context = error.get("ctx", {})
    location = tuple(part for part in error["loc"] if part != "[key]")
    if context.get("at"):
        location = (*location, context["at"])
    if error["msg"].startswith("unknown key") and (hint := hint_for_key(model, location)):
        return document.describe(location, f"unknown key '{location[-1]}' here; {hint}")
    if hint := hint_for_name(model, location):
        return document.describe(location, hint)
    if error["type"] == "literal_error":
        given = str(error["input"])
        hint = nearest_name(given, re.findall(r"'([^']*)'", context["expected"]))
        return document.describe(location, f"'{given}' is not valid here; {hint}")
    problem = error["msg"].removeprefix("Value error, ").replace("Input should", "must")
    return document.describe(location, _SENTENCES.get(error["type"], problem))
