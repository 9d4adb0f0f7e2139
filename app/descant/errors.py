"""The errors that Descant raises on purpose. Programs should act on their types and `details`, not their messages."""

from typing import Any


class DescantError(Exception):
    """A failure with a cause that the caller can be told.

    `details` holds what a program needs to act on it, and becomes part of an HTTP problem document.
    """

    def __init__(self, message: str, **details: Any) -> None:
        super().__init__(message)
        self.details = details


class InputError(DescantError):
    """A file, query or argument cannot be used."""


class ParseError(InputError):
    """A file is not well formed. Details: `file`, `line`, `column`, `excerpt`."""


class LimitError(InputError):
    """Input, or the answer to it, is larger than a stated limit."""


class NotFoundError(DescantError):
    """There is no such vocabulary, concept, version or query. Details, for a concept: `suggestions`."""


class ConflictError(DescantError):
    """The request is sound, but cannot be met in the present state of the store."""


class AmbiguousError(ConflictError):
    """A label or notation names several concepts. Details: `candidates`."""


class StaleVersionError(ConflictError):
    """Someone else wrote first. Details: `version`, the current one."""


class RefusedError(DescantError):
    """A write would add violations, so none of it was made. Details: `findings`."""


class ForbiddenError(DescantError):
    """This person may not do this, or the vocabulary's policy does not allow it. Details may have the `role` needed."""


class TooSoonError(DescantError):
    """There have been too many attempts. Details: `retryAfter`, in seconds."""


class WorkerError(DescantError):
    """A query or check was stopped at the time limit, crashed, or found no free worker. Details: `reason`."""


class StoreError(DescantError):
    """The store cannot be opened or written."""
