"""Adjusts the OpenAPI file that FastAPI writes."""

from typing import Any

from fastapi import FastAPI


def install(app: FastAPI) -> None:
    generate = app.openapi

    def openapi() -> dict[str, Any]:
        document = generate()
        _spell_tuples_as_arrays(document["components"]["schemas"])
        return document

    app.openapi = openapi  # type: ignore[method-assign]


def _spell_tuples_as_arrays(part: object) -> None:
    """Rewrites a tuple of like members as an array of them, because not every tool reads `prefixItems`."""
    if isinstance(part, dict):
        if (members := part.get("prefixItems")) and members.count(members[0]) == part.get("maxItems"):
            part["items"] = part.pop("prefixItems")[0]
        part = list(part.values())
    if isinstance(part, list):
        for each in part:
            _spell_tuples_as_arrays(each)
