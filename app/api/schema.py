"""The JSON Schema of case files, for editors."""

from typing import Any

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue, models_json_schema
from pydantic_core import core_schema

from pipebed.api.analyse import case_model
from pipebed.case.base.file import File
from pipebed.case.base.forms import file_keys, forms, takes_a_name
from pipebed.case.base.problems import expected
from pipebed.catalogue import KINDS

_WORD = {"type": "string"}
_FILE = {"$ref": "#/$defs/File"}


class _AsTyped(GenerateJsonSchema):
    """Adds the short forms that the models accept, and leaves out null, which TOML does not have."""

    def nullable_schema(self, schema: core_schema.NullableSchema) -> JsonSchemaValue:
        return self.generate_inner(schema["schema"])

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def model_schema(self, schema: core_schema.ModelSchema) -> JsonSchemaValue:
        table = super().model_schema(schema)
        model: Any = schema["cls"]
        validators = model.__pydantic_decorators__.field_validators.values()
        loose = {name for one in validators if one.info.mode == "before" for name in one.info.fields}
        for key, entry in table.get("properties", {}).items():
            form = forms(model)[key]
            if entry.get("default", "") is None:
                del entry["default"]
            if form.measure:
                entry["description"] = f"{entry.get('description', '')} Give {expected(form)}.".strip()
            others: list[Any] = [_WORD] if key in loose or any(map(takes_a_name, form.tables)) else []
            for listed in (entry, *entry.get("anyOf", ())):
                if form.items and "items" in listed:
                    if key in file_keys(model):
                        others += [_WORD, {"$comment": "file"}]
                        listed["items"] = {"anyOf": [listed["items"], {"$comment": "file"}]}
                    elif any(map(takes_a_name, form.items.tables)):
                        listed["items"] = {"anyOf": [listed["items"], _WORD]}
                    others.append(listed["items"])  # one entry needs no list round it
            if others:
                notes = {word: entry.pop(word) for word in ("description", "default") if word in entry}
                table["properties"][key] = notes | {"anyOf": [entry, *others]}
        if file_keys(model) and "unit" in table.get("required", ()):
            table["required"].remove("unit")
        if model is File:
            table["additionalProperties"] = True
        return table


def json_schema() -> dict[str, Any]:
    """One schema for all kinds: `kind` chooses among them."""
    models = {kind: case_model(kind) for kind in KINDS}
    every = [(model, "validation") for model in (*models.values(), File)]
    references, schema = models_json_schema(every, schema_generator=_AsTyped)  # type: ignore[arg-type]
    by_kind = [
        {
            "if": {"properties": {"kind": {"const": kind}}, "required": [] if kind == "beam" else ["kind"]},
            "then": references[model, "validation"],
        }
        for kind, model in models.items()
    ]
    return {
        "$schema": GenerateJsonSchema.schema_dialect,
        "title": "pipebed case file",
        "type": "object",
        "properties": {"kind": {"enum": list(KINDS), "default": "beam"}},
        "allOf": by_kind,
        "$defs": _with_files(schema["$defs"]),
    }


def _with_files(part: Any) -> Any:
    """pydantic refuses a reference that it did not make itself, so those to File are put in last."""
    if part == {"$comment": "file"}:
        return _FILE
    if isinstance(part, dict):
        return {key: _with_files(value) for key, value in part.items()}
    return [_with_files(entry) for entry in part] if isinstance(part, list) else part
