"""The OpenAPI description, made from the routes and their models."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from dashboard import __version__
from dashboard.exports.formats.catalogue import FORMATS
from dashboard.web.api.models import Error

Schema = dict[str, Any]
_REFERENCE = "#/components/schemas/{model}"
_FILE = {"type": "string", "format": "binary"}
_FORM = {"type": "object", "properties": {"file": _FILE}, "required": ["file"]}
_UPLOAD = {"application/octet-stream": {"schema": _FILE}, "multipart/form-data": {"schema": _FORM}}


@dataclass(frozen=True)
class Operation:
    """`takes` has the models that the JSON body may follow, or bytes for a file; `query`, the address's keys."""

    method: str
    path: str
    view: Callable[..., Any]
    answers: tuple[type[BaseModel], ...]
    status: int = 200
    takes: tuple[type, ...] = ()
    query: Mapping[str, Schema] = field(default_factory=dict)


def describe(operations: Sequence[Operation], base: str) -> Schema:
    named = (model for one in operations for model in (*one.takes, *one.answers, Error))
    models = dict.fromkeys(model for model in named if issubclass(model, BaseModel))
    _, schemas = models_json_schema([(model, "validation") for model in models], ref_template=_REFERENCE)
    paths: dict[str, Schema] = {}
    for one in operations:
        paths.setdefault(re.sub(r"<(\w+)>", r"{\1}", one.path), {})[one.method.lower()] = _operation(one)
    return {
        "openapi": "3.1.0",
        "info": {"title": "Lagwise", "version": __version__},
        "servers": [{"url": base}],
        "security": [{"token": []}, {}],
        "paths": paths,
        "components": {"schemas": schemas["$defs"], "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}}},
    }


def _json(*models: type) -> Schema:
    each = [{"$ref": _REFERENCE.format(model=model.__name__)} for model in models]
    return {"application/json": {"schema": each[0] if len(each) == 1 else {"anyOf": each}}}


def _operation(one: Operation) -> Schema:
    in_path = [
        {"name": name, "in": "path", "required": True, "schema": {"type": "string"}}
        for name in re.findall(r"<(\w+)>", one.path)
    ]
    files = {kind.media_type: {"schema": _FILE} for kind in FORMATS.values()} if "format" in one.query else {}
    operation: Schema = {
        "operationId": one.view.__name__,
        "summary": one.view.__doc__,
        "parameters": [*in_path, *({"name": name, "in": "query", "schema": kind} for name, kind in one.query.items())],
        "responses": {
            str(one.status): {"description": "Done", "content": files | _json(*one.answers)},
            "default": {"description": "Refused, with the reason", "content": _json(Error)},
        },
    }
    if one.takes:
        operation["requestBody"] = {"required": True, "content": _UPLOAD if bytes in one.takes else _json(*one.takes)}
    return operation
