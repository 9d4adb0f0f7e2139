"""Prints results and errors. A user's text is never read as markup, and cannot steer the terminal."""

import os
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import typer

from descant.cli import terminal
from descant.errors import ConflictError, DescantError, ForbiddenError, InputError, NotFoundError, RefusedError

if TYPE_CHECKING:
    from rich.progress import Progress

    from descant.api.results import RefusedRecord

_COLOURS = {"violation": "red", "warning": "yellow", "info": "cyan", "note": "bright_black"}
_CHANGES_SHOWN = 30

_errors_as_json = False


def remember_format(format: str | None) -> str | None:
    """Notes the value of `--format`, as its callback, so that with json an error is printed as a problem document."""
    global _errors_as_json
    _errors_as_json = format == "json"
    return format


def say(text: str, tone: str = "plain", err: bool = False) -> None:
    """Prints a line with its control characters escaped. `tone` is a severity or "note", and chooses the colour."""
    stream = sys.stderr if err else sys.stdout
    shown = terminal.as_line(text) if stream.isatty() else terminal.without_controls(text)
    encoding = stream.encoding or "utf-8"
    colour = None if os.environ.get("NO_COLOR") else _COLOURS.get(tone)
    shown = shown.encode(encoding, "backslashreplace").decode(encoding)
    typer.echo(typer.style(shown, fg=colour) if colour else shown, err=err)


def say_error(error: DescantError) -> None:
    """Prints an error's message, which may quote a user's text, and the excerpt of a file that may end it."""
    message, excerpt = str(error), list[str]()
    if f"\n    {error.details.get('excerpt')}\n" in message:
        message, *excerpt = message.rsplit("\n", 2)
    first, *rest = message.split("\n")
    # The margin keeps a later line of the message from passing for a line of other output.
    margin = "  | " if sys.stderr.isatty() else ""
    for line in (first, *(margin + line for line in rest), *excerpt):
        say(line, "violation", err=True)


def say_lines(lines: Iterable[tuple[str, str]], err: bool = False) -> None:
    for tone, text in lines:
        say(text, tone, err)


def say_changes(changes: Sequence[object], everything: bool = False, err: bool = False) -> None:
    for change in changes if everything else changes[:_CHANGES_SHOWN]:
        say(f"  {change}", err=err)
    if not everything and len(changes) > _CHANGES_SHOWN:
        say(f"  ... and {len(changes) - _CHANGES_SHOWN:,} more; --format json has them all", "note", err)


def say_table(rows: Sequence[Sequence[object]]) -> None:
    """Prints rows in aligned columns. Nothing is wrapped or cut, so that the output can be piped."""
    from rich.cells import cell_len

    cells = [[" ".join(str(cell).split()) for cell in row] for row in rows]
    if sys.stdout.isatty():
        cells = [list(map(terminal.as_line, row)) for row in cells]
    widths = [min(100, max(map(cell_len, column))) for column in zip(*cells, strict=True)]
    for row in cells:
        say("  ".join(cell + " " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True)).rstrip())


def say_json(result: object) -> None:
    import orjson

    emit(orjson.dumps(result, option=orjson.OPT_INDENT_2 | orjson.OPT_APPEND_NEWLINE), format="json")


def say_result(format: str, result: object, rows: Sequence[Sequence[object]]) -> None:
    if format == "json":
        say_json(result)
    else:
        say_table(rows)


def say_refused(records: Sequence["RefusedRecord"]) -> None:
    for record in records:
        for reason in record.reasons:
            say(f"{record.file}:{record.line} refused: {reason}")


def emit_lines(lines: Iterable[str], path: Path | None = None) -> None:
    """Writes lines that another program may take as input, and which therefore reach a file or a pipe exactly."""
    on_terminal = sys.stdout.isatty() if path is None or str(path) == "-" else path.is_char_device()
    shown = map(terminal.as_line, lines) if on_terminal else lines
    emit("".join(f"{line}\n" for line in shown).encode(errors="backslashreplace"), path)


def emit(content: bytes, path: Path | None = None, format: str = "text") -> None:
    """Writes bytes to standard output, or to a file that is replaced whole or not at all.

    A file or a pipe gets the bytes exactly. A terminal gets them escaped in the way that suits their `format`.
    """
    if path is None or str(path) == "-":
        sys.stdout.flush()
        sys.stdout.buffer.write(terminal.as_document(content, format) if sys.stdout.isatty() else content)
        sys.stdout.buffer.flush()
        return
    from descant.store.disk import write_atomically

    if path.suffix == ".gz":
        import gzip

        content = gzip.compress(content, mtime=0)
    try:
        if path.exists() and not path.is_file():
            with path.open("wb") as device:
                device.write(terminal.as_document(content, format) if device.isatty() else content)
        else:
            write_atomically(path.resolve(), content)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}") from error


def progress() -> "Progress":
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    columns = (TextColumn("{task.description}", markup=False), BarColumn(), TimeElapsedColumn())
    return Progress(*columns, console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty())


def fail(error: DescantError) -> int:
    """Prints an error, and returns the exit status for it."""
    if _errors_as_json:
        from descant.api.problems import problem_of

        say_json(problem_of(error))
    elif "refused" in error.details:
        say_refused(error.details["refused"])
    elif "findings" in error.details:
        from descant.validation.reports.text import finding_lines

        say_lines(finding_lines(error.details["findings"]))
    say_error(error)
    if not _errors_as_json:
        say_changes(error.details.get("localEdits", ()), err=True)
    for note in getattr(error, "__notes__", ()):
        say(note, err=True)
    return 1 if isinstance(error, RefusedError | NotFoundError | ConflictError | ForbiddenError) else 2
