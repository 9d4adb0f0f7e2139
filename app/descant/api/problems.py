"""Turns errors into RFC 9457 problem documents, for the HTTP API and `--format json` alike."""

from http import HTTPStatus
from typing import Any

from descant import errors
from descant.rdf.terms import storable

_STATUSES: list[tuple[type[errors.DescantError], int]] = [
    (errors.LimitError, 413),
    (errors.InputError, 400),
    (errors.NotFoundError, 404),
    (errors.StaleVersionError, 412),
    (errors.ConflictError, 409),
    (errors.RefusedError, 422),
    (errors.ForbiddenError, 403),
    (errors.TooSoonError, 429),
]


def problem(status: int, detail: str, **members: Any) -> dict[str, Any]:
    return {
        "type": "about:blank",
        "title": HTTPStatus(status).phrase,
        "status": status,
        "detail": storable(detail),
        **members,
    }


def problem_of(error: errors.DescantError) -> dict[str, Any]:
    if "acceptable" in error.details:
        status = 406
    elif error.details.get("reason") == "crash":
        status = 400  # A 503 would invite a retry, which would crash too.
    elif error.details.get("reason") == "abandoned":
        status = 400  # Only the log and the metrics see this, and there it must not look like the server's failure.
    else:
        status = next((status for kind, status in _STATUSES if isinstance(error, kind)), 503)
    return problem(status, str(error), **error.details)
