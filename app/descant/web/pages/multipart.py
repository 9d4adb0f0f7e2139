"""Reads a form with files. The files go to disk, and the other fields and headers share one limit of memory."""

from fastapi import HTTPException, Request
from starlette.datastructures import FormData
from starlette.formparsers import MultiPartException, MultiPartParser

from descant import limits
from descant.errors import LimitError


async def read(request: Request) -> FormData:
    parser = _Parser(request.headers, request.stream(), max_files=limits.FORM_FILES, max_fields=limits.FORM_FIELDS)
    # Starlette's own limit is for each field, and ours for them all.
    parser.max_part_size = limits.BODY_BYTES
    try:
        return await parser.parse()
    except MultiPartException as error:
        raise HTTPException(400, error.message) from None


class _Parser(MultiPartParser):
    spool_max_size = limits.BODY_BYTES // limits.FORM_FILES
    _bytes_in_memory = 0

    def on_part_data(self, data: bytes, start: int, end: int) -> None:
        if self._current_part.file is None:
            self._count(end - start)
        super().on_part_data(data, start, end)

    def on_header_field(self, data: bytes, start: int, end: int) -> None:
        self._count(end - start)
        super().on_header_field(data, start, end)

    def on_header_value(self, data: bytes, start: int, end: int) -> None:
        self._count(end - start)
        super().on_header_value(data, start, end)

    def _count(self, size: int) -> None:
        self._bytes_in_memory += size
        if self._bytes_in_memory > limits.BODY_BYTES:
            raise LimitError(f"A form has at most {limits.BODY_BYTES:,} bytes of text. Send a longer text as a file.")
