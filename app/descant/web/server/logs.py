"""Writes the server's log to standard error, as one JSON object a line, or as readable lines on a terminal."""

import asyncio
import logging
import logging.config
import os
import select
import traceback
from contextlib import suppress
from datetime import UTC, datetime
from typing import Any

import orjson

from descant.rdf.terms import storable
from descant.settings import Settings

_STANDARD_ERROR = 2
_GATHER_SECONDS = 0.05

_log = logging.getLogger("descant")
_pending: list[bytes] = []


def configuration(settings: Settings) -> dict[str, Any]:
    """Returns the configuration for `logging.config.dictConfig`, which uvicorn applies in each server process."""
    return {
        "version": 1,
        "disable_existing_loggers": False,
        "handlers": {"lines": {"()": f"{__name__}.Handler", "as_text": _is_text(settings)}},
        "root": {"handlers": ["lines"], "level": "ERROR" if settings.log_level == "error" else "WARNING"},
        "loggers": {name: {"level": settings.log_level.upper()} for name in ("descant", "uvicorn")},
    }


def configure(settings: Settings) -> None:
    logging.config.dictConfig(configuration(settings))


def event(name: str, /, **fields: object) -> None:
    _log.info(name, extra={"fields": fields})


class Handler(logging.Handler):
    def __init__(self, as_text: bool) -> None:
        super().__init__()
        self._line = _text_line if as_text else _json_line
        logging.captureWarnings(True)

    def emit(self, record: logging.LogRecord) -> None:
        entry = {"time": datetime.fromtimestamp(record.created, UTC), "level": record.levelname.lower()}
        if (fields := getattr(record, "fields", None)) is not None:
            entry |= {"event": record.msg, "pid": record.process, **fields}
        else:
            message = record.getMessage().strip()
            entry |= {"event": "message", "pid": record.process, "logger": record.name, "message": message}
        if record.exc_info and record.exc_info[1]:
            entry["traceback"] = "".join(traceback.format_exception(record.exc_info[1]))
        _write(self._line({key: storable(value) if isinstance(value, str) else value for key, value in entry.items()}))


class AccessLog:
    """Logs requests in batches. It bypasses `logging`, which would take as long as a lookup does.

    A line has no header and no query string, so no secret can reach it.
    """

    def __init__(self, settings: Settings) -> None:
        self.is_on = settings.access_log and settings.log_level in ("debug", "info")
        self._line = _text_line if _is_text(settings) else _json_line
        self._pid = os.getpid()

    def add(self, client: str | None, method: str, path: str, status: int, seconds: float) -> None:
        if not _pending:
            asyncio.get_running_loop().call_later(_GATHER_SECONDS, flush)
        entry = {
            "time": datetime.now(UTC),
            "level": "info",
            "event": "request",
            "pid": self._pid,
            "client": client,
            "method": method,
            "path": path[:500],
            "status": status,
            "ms": int(seconds * 100_000) / 100,
        }
        _pending.append(self._line(entry))


def flush() -> None:
    """Writes the pending access log, in pieces that a pipe keeps whole so that processes' lines do not mix."""
    piece = b""
    for line in _pending:
        if len(piece) + len(line) > select.PIPE_BUF:
            _write(piece)
            piece = b""
        piece += line
    _pending.clear()
    _write(piece)


def _is_text(settings: Settings) -> bool:
    return os.isatty(_STANDARD_ERROR) if settings.log_format == "auto" else settings.log_format == "text"


def _json_line(entry: dict[str, Any]) -> bytes:
    return orjson.dumps(entry, option=orjson.OPT_APPEND_NEWLINE | orjson.OPT_UTC_Z)


def _text_line(entry: dict[str, Any]) -> bytes:
    time, level, name, _ = (entry.pop(key) for key in ("time", "level", "event", "pid"))
    trace = [f"    {line}" for line in entry.pop("traceback", "").split("\n") if line]
    said = entry.get("message") or " ".join([name, *(f"{key}={value}" for key, value in entry.items())])
    lines = [f"{time.astimezone():%H:%M:%S} {level:<7} {said}", *trace]
    return "".join(f"{_printable(line)}\n" for line in lines).encode()


def _printable(text: str) -> str:
    """Escapes control characters, so that a user's text cannot start a new line or steer the terminal."""
    return text if text.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def _write(lines: bytes) -> None:
    with suppress(OSError):  # a log that cannot be written must not fail a request
        while lines:
            lines = lines[os.write(_STANDARD_ERROR, lines) :]
