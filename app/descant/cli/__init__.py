"""The command line. Each command imports the library when it runs, so that `--help` answers at once."""

import gc
import os
import sys
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from descant.cli import (
    access_points,
    building,
    checking,
    concepts,
    editing,
    headings,
    legacy_media,
    loading,
    maintenance,
    music_checks,
    output,
    proposals,
    querying,
    record_search,
    records,
    search_engines,
    serving,
    terminal,
    users,
    work_list,
)
from descant.errors import DescantError


class _Commands(TyperGroup):
    """Escapes the arguments that a usage error quotes, since a shell pattern can bring in any file's name."""

    def invoke(self, ctx: Any) -> Any:
        try:
            return super().invoke(ctx)
        # Typer's versions have no public name in common for the class of usage errors.
        except Exception as error:
            if hasattr(error, "format_message") and hasattr(error, "message"):
                error.message = terminal.as_text(error.message)
            raise


app = typer.Typer(
    cls=_Commands,
    help="Validate, serve, search and edit SKOS thesauri.",
    epilog="Exit status: 0 success, 1 violations or nothing found, 2 unusable input or usage.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for module in (
    serving,
    loading,
    checking,
    concepts,
    search_engines,
    querying,
    building,
    editing,
    work_list,
    maintenance,
):
    app.add_typer(module.commands)
for name, summary, modules in (
    (
        "music",
        "Music cataloguing: headings, access points, MARC files.",
        (music_checks, headings, access_points, legacy_media),
    ),
    ("records", "Catalogue records: import, search, export.", (records, record_search)),
    ("proposals", "Propose changes, and review them before they are live.", (proposals,)),
    ("user", "Accounts: their roles, passwords and API tokens.", (users,)),
):
    group = typer.Typer(help=summary, no_args_is_help=True)
    for module in modules:
        group.add_typer(module.commands)
    app.add_typer(group, name=name)


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"descant {version('descant')}")
        raise typer.Exit


@app.callback()
def _common(
    store: Annotated[Path | None, typer.Option(help="The store's folder. It may also follow the command.")] = None,
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Show the version.")] = False,
) -> None:
    if store:
        os.environ["DESCANT_STORE"] = str(store)


def main() -> None:
    # A graph is millions of objects and no cycles. The collector would scan them often, and again at exit.
    gc.set_threshold(100_000)
    # Descant multiplies no matrices, and NumPy's threads for that would spin in each process as it starts.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        app(prog_name="descant")
    except DescantError as error:
        sys.exit(output.fail(error))
    finally:
        gc.freeze()
