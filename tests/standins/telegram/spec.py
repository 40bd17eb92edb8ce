"""Checks requests and answers against the machine-readable Bot API spec."""

from tests.standins.specs import load_spec

SPEC = load_spec("telegram-bot-api-spec/api.json")

_PLAIN = {"Integer": (int,), "Float": (int, float), "String": (str,), "Boolean": (bool,)}


def request_faults(method, parameters):
    if SPEC is None:
        return []
    if method not in SPEC["methods"]:
        return [f"{method} is not a method"]
    return _field_faults(SPEC["methods"][method], parameters, method)


def result_faults(method, result):
    if SPEC is None:
        return []
    return _faults(SPEC["methods"][method]["returns"], result, f"{method}()")


def _faults(types, value, path):
    """Return nothing if the value fits one of the types, else the faults of the nearest."""
    return min((_type_faults(name, value, path) for name in types), key=len)


def _type_faults(name, value, path):
    if name in _PLAIN:
        return [] if type(value) in _PLAIN[name] else [f"{path} is not {name}"]
    if name.startswith("Array of "):
        if not isinstance(value, list):
            return [f"{path} is not an array"]
        item = name.removeprefix("Array of ")
        return [fault for x in value for fault in _type_faults(item, x, f"{path}[]")]
    entry = SPEC["types"][name]
    if "subtypes" in entry:
        return _faults(entry["subtypes"], value, path)
    if not isinstance(value, dict):
        return [f"{path} is not {name}"]
    return _field_faults(entry, value, path)


def _field_faults(entry, value, path):
    fields = {field["name"]: field for field in entry.get("fields", [])}
    for name, field in fields.items():
        if (tag := tag_of(field)) and value.get(name) != tag:
            return [f"{path}.{name} is not {tag}"]
    faults = [f"{path}.{name} is unknown" for name in value if name not in fields]
    for name, field in fields.items():
        if name in value:
            faults += _faults(field["types"], value[name], f"{path}.{name}")
        elif field["required"]:
            faults.append(f"{path}.{name} is missing")
    return faults


def tag_of(field):
    """Return the fixed value that tells one subtype from the others, if this field has one."""
    return field["description"].partition('always "')[2].partition('"')[0]
