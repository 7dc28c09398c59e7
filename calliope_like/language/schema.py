"""Validates YAML against the JSON Schemas in `schemas/`, and words the faults for a modeller."""

import json
import re
from collections.abc import Iterator
from functools import cache
from typing import TYPE_CHECKING, Any

from calliope_like.errors import Faults, nearest, place_of
from calliope_like.resources import shipped

if TYPE_CHECKING:
    from jsonschema import Draft202012Validator, ValidationError

TYPE_WORDS = {
    "array": "a list",
    "boolean": "true or false",
    "integer": "a whole number",
    "null": "empty",
    "number": "a number",
    "object": "a mapping",
    "string": "text",
}


@cache
def _validator(name: str) -> "Draft202012Validator":
    from jsonschema import Draft202012Validator  # slow to import, and shipped math does not need it

    return Draft202012Validator(json.loads((shipped("schemas") / f"{name}.json").read_text(encoding="utf-8")))


def _shown(value: Any) -> str:
    """Return a value as a message quotes it."""
    if value is None:
        return "empty"
    if isinstance(value, dict):
        return "a mapping"
    quoted = f"`{str(value)[:60]}`"
    return f"the text {quoted}" if isinstance(value, str) else quoted


def _causes(error: "ValidationError") -> Iterator[tuple[tuple[str | int, ...], str]]:
    """Yield the path and the wording of each fault in an error of jsonschema."""
    path = tuple(error.absolute_path)
    instance: Any = error.instance
    rule: Any = error.validator_value
    schema: Any = error.schema
    match error.validator:
        case "additionalProperties":
            known = schema.get("properties", {})
            for key in instance:
                if key not in known and not any(re.search(form, key) for form in schema.get("patternProperties", ())):
                    yield (*path, key), "is not a known key." + (nearest(key, known) or f" Known: {', '.join(known)}.")
        case "type":
            words = [TYPE_WORDS[kind] for kind in ([rule] if isinstance(rule, str) else rule) if kind != "null"]
            yield path, f"must be {' or '.join(words) or 'empty'}, but is {_shown(instance)}."
        case "enum":
            choices = [str(choice) for choice in rule if choice is not None]
            yield path, f"must be one of {', '.join(choices)}, but is {_shown(instance)}." + nearest(instance, choices)
        case "pattern" if "description" in schema:
            here = (*path, str(instance)) if "propertyNames" in error.schema_path else path
            yield here, f"is not allowed. {schema['description']}"
        case "anyOf" | "oneOf" if fitting := [
            inner for inner in error.context or () if inner.validator != "type" or inner.relative_path
        ]:
            for inner in fitting:
                yield from _causes(inner)
        case _:
            yield path, f"is not valid: {error.message[:200]}."


def validate(content: Any, schema: str, origin: str) -> None:
    """Raise one `ModelError` with every way in which `content`, from `origin`, breaks `schemas/<schema>.json`."""
    faults = Faults()
    for error in _validator(schema).iter_errors(content):
        for path, cause in _causes(error):
            faults.add(f"`{'.'.join(map(str, path)) or 'the file'}` {cause}", place_of(content, *path) or origin)
    faults.raise_any()
