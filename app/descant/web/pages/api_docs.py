"""Renders the HTTP API's reference from its OpenAPI description, with nothing fetched from other sites."""

import re
from collections import defaultdict
from typing import Any
from urllib.parse import quote

from fastapi import APIRouter, Response

from descant.errors import NotFoundError
from descant.web.pages.context import PageContext, RouteContext
from descant.web.pages.templating import as_json
from descant.web.server import bounds

router = APIRouter()

Json = dict[str, Any]


@router.get("/docs")
@bounds.by_size("the OpenAPI document")
def reference(context: RouteContext) -> Response:
    by_tag: dict[str, list[Json]] = defaultdict(list)
    for operation in _operations(context):
        by_tag[operation.get("tags", ["Other"])[-1]].append(operation)
    schemas = context.request.app.openapi()["components"]["schemas"]
    return context.render("api", by_tag=by_tag, schemas=schemas, type_of=_type_of, example_of=_example_of)


@router.get("/docs/try/{operation_id}")
@bounds.by_size("the OpenAPI document")
def try_out(context: RouteContext, operation_id: str) -> Response:
    """Turns a filled-in form into the request, so that trying a route needs no script."""
    found = [each for each in _operations(context) if each["operationId"] == operation_id and each["method"] == "GET"]
    if not found:
        raise NotFoundError(f"There is no GET route called {operation_id!r}.")
    given: Json = {"lang": None, **context.request.query_params}
    path = re.sub(r"\{(\w+)\}", lambda name: quote(given.pop(name[1], "") or "-", safe=""), found[0]["path"])
    return context.redirect(path, **given)


def _operations(context: PageContext) -> list[Json]:
    return [
        {"method": method.upper(), "path": path, **operation}
        for path, operations in context.request.app.openapi()["paths"].items()
        for method, operation in operations.items()
    ]


def _type_of(schema: Json) -> list[tuple[str, bool]]:
    """Describes a schema's type as pieces of text, each with whether it names a schema that can be linked to."""
    if "$ref" in schema:
        return [(schema["$ref"].rpartition("/")[2], True)]
    if choices := schema.get("anyOf") or schema.get("oneOf"):
        return [piece for choice in choices for piece in ((" or ", False), *_type_of(choice))][1:]
    if "items" in schema:
        return [("list of ", False), *_type_of(schema["items"])]
    if "enum" in schema or "const" in schema:
        return [(" | ".join(map(str, schema.get("enum") or [schema["const"]])), False)]
    return [(str(schema.get("type", "any")), False)]


def _example_of(described: Json, schemas: Json | None = None) -> str:
    """Returns the example of a parameter or a body, as it would be sent."""
    schema = described.get("schema", {})
    if "$ref" in schema and schemas:
        schema = schemas[schema["$ref"].rpartition("/")[2]]
    example = described.get("example", next(iter(schema.get("examples", [])), ""))
    return example if isinstance(example, str) else as_json(example)
