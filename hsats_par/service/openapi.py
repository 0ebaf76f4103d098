"""Describes the routes from the types that the workers read requests with."""

from collections.abc import Mapping
from http import HTTPStatus
from typing import Any

import msgspec

from hsats_par.service import schema, vroom_schema

REFERENCE = "#/components/schemas/{name}"
REFUSALS, REFUSALS_OF_A_BODY = (401, 403), (400, 408, 413, 429, 500, 503)


def described(summary: str, request: type | None, answers: Mapping[int, type]) -> dict[str, Any]:
    """Arguments for a route of FastAPI's."""
    refusals = dict.fromkeys(REFUSALS + REFUSALS_OF_A_BODY * bool(request), schema.Error)
    responses = {
        status: {"description": HTTPStatus(status).phrase, **_content(kind)}
        for status, kind in {**answers, **refusals}.items()
    }
    return {
        "summary": summary,
        "status_code": min(answers),
        "responses": responses | {"default": {"description": "Another error", **_content(schema.Error)}},
        "openapi_extra": {"requestBody": {"required": True, **_content(request)}} if request else None,
    }


def with_components(document: dict[str, Any]) -> dict[str, Any]:
    kinds = [
        each
        for module in (schema, vroom_schema)
        for each in vars(module).values()
        if isinstance(each, type) and issubclass(each, msgspec.Struct) and each.__module__ == module.__name__
    ]
    components = {
        "schemas": msgspec.json.schema_components(kinds, ref_template=REFERENCE)[1],
        "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
    }
    return document | {"components": components, "security": [{}, {"token": []}]}


def _content(kind: type) -> dict[str, Any]:
    return {"content": {"application/json": {"schema": {"$ref": REFERENCE.format(name=kind.__name__)}}}}
