"""OpenAPI responses for the routes that give RDF, query results or files."""

from typing import Any

from descant.web.responses import documented

Responses = dict[int | str, dict[str, Any]]

NOT_MODIFIED: Responses = {304: {"description": "It still has the ETag in If-None-Match."}}


def documents(*media_types: str, example: Any = None) -> Responses:
    """A body in a JSON format is an object or an array to a client, and any other is a string."""
    responses = documented(example, *media_types)
    for media_type in media_types:
        if media_type.endswith("json"):
            responses[200]["content"][media_type] = {"schema": {"type": ["object", "array"]}}
    return responses
