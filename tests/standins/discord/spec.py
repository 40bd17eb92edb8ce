"""Checks traffic against Discord's OpenAPI description, on machines that have it."""

import functools
import json
import re

from jsonschema import Draft202012Validator
from jsonschema.exceptions import best_match

from tests.standins.specs import load_spec


def description():
    return load_spec("discord-api-spec/openapi.json")


@functools.cache
def _validator(pointer):
    return Draft202012Validator({**description(), "$ref": pointer})


@functools.lru_cache(maxsize=2000)
def _fault(pointer, text):
    """Cached, because each test registers the same commands, and they are slow to check."""
    error = best_match(_validator(pointer).iter_errors(json.loads(text)))
    return error and f"{error.json_path}: {error.message[:300]}"


def _numbered_afresh(text):
    ids = {}
    return re.sub(r'"[1-9]\d{17,18}"', lambda x: f'"{ids.setdefault(x[0], len(ids) + 1)}"', text)


def _at_one_time(text):
    """The validator checks no `format`, so the time would only keep its cache from matching."""
    return re.sub(r'"\d{4}-\d\d-\d\dT[\d:.]+\+00:00"', '"2025-01-01T00:00:00.000000+00:00"', text)


class Spec:
    def __init__(self):
        self.enabled = description() is not None
        self.violations = []

    def check_object(self, name, value):
        if self.enabled:
            self._check(name, f"#/components/schemas/{name}", value)

    def check_call(self, call, status, answer):
        if not self.enabled:
            return
        method = call.method.lower()
        operation = description()["paths"].get(call.route, {}).get(method)
        if operation is None:
            self.violations.append(f"{call.name} is not in the spec")
            return
        here = f"#/paths/{call.route.replace('/', '~1')}/{method}"
        schema = "content/application~1json/schema"
        if "requestBody" in operation:
            self._check(call.name, f"{here}/requestBody/{schema}", call.body)
        elif call.body:
            self.violations.append(f"{call.name} takes no body")
        if status >= 500:
            return
        if status >= 400:
            self.check_object("RatelimitedResponse" if status == 429 else "ErrorResponse", answer)
        elif str(status) not in operation["responses"]:
            self.violations.append(f"{call.name} never answers {status}")
        elif answer is not None:
            self._check(f"the answer to {call.name}", f"{here}/responses/{status}/{schema}", answer)

    def _check(self, what, pointer, value):
        if fault := _fault(pointer, _at_one_time(_numbered_afresh(json.dumps(value)))):
            self.violations.append(f"{what}: {fault}")
