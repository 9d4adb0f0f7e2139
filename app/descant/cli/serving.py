"""The `serve` command, which prepares the store and runs the HTTP server."""

import logging
import os
import re
import signal
import socket
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING, Annotated

import typer

from descant.cli import options
from descant.errors import InputError

if TYPE_CHECKING:
    from descant import Source, Store

commands = typer.Typer()

_log = logging.getLogger("descant")


@commands.command()
def serve(
    files: Annotated[
        list[str] | None, typer.Argument(metavar="[FILE]...", help="Serve just these, from a temporary store.")
    ] = None,
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")] = 8000,
    workers: Annotated[int, typer.Option(min=1, help="How many processes answer requests.")] = 1,
    query_timeout: Annotated[float | None, typer.Option(help="Seconds allowed for a SPARQL query.")] = None,
    samples: Annotated[bool, typer.Option("--samples", help="Load the sample vocabularies too.")] = False,
    profile: options.Profile = None,
    base: options.Base = None,
    encoding: options.Encoding = None,
    names: options.Names = False,
    column: options.Columns = None,
    layout: options.Layout = None,
    store: options.StorePath = None,
) -> None:
    """Serve the store over HTTP.

    The first time, with no store named, this makes one and loads the samples.
    """
    import uvicorn

    from descant.api.publishing import Publisher
    from descant.api.samples import load_samples
    from descant.settings import Settings
    from descant.web.server import access, logs

    if not files and (profile or base or encoding or names or column or layout):
        raise InputError(
            "--profile, --base, --encoding, --names, --column and --layout are for a FILE. "
            "For the store, give them to `descant load`."
        )
    # uvicorn passes the signal on once it has stopped. Leaving by an exception removes the temporary store.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    _check_port_is_free(host, port)
    with ExitStack() as stack:
        if files:
            store = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="descant-")))
            # A temporary store must not be published to the external store.
            os.environ |= {"DESCANT_EXTERNAL_GRAPH_STORE": "", "DESCANT_EXTERNAL_SPARQL": ""}
        elif store is None:
            store, samples = options.DEFAULT_STORE, samples or not options.DEFAULT_STORE.exists()
        # The workers are other processes, and take their settings from the environment.
        os.environ["DESCANT_STORE"] = str(store.absolute())
        if query_timeout is not None:
            os.environ["DESCANT_QUERY_TIMEOUT"] = str(query_timeout)
        if workers > 1 and not os.environ.get("DESCANT_METRICS_FOLDER"):
            os.environ["DESCANT_METRICS_FOLDER"] = stack.enter_context(tempfile.TemporaryDirectory(prefix="descant-"))
        settings = Settings.from_environment()
        logs.configure(settings)

        opened = options.open_store(store, create=True)
        if settings.external_graph_store:
            Publisher(opened, settings)  # fails once here, not in every worker, if this store cannot publish
        if samples:
            load_samples(opened)
        for file in files or ():
            _load_for_preview(opened, file, options.sources([file], base, encoding, names, column, layout), profile)
        served = ", ".join(options.all_ids(opened)) or "no vocabularies yet"
        writes = "on" if access.authentication(opened, settings).knows_anyone and not opened.is_read_only else "off"
        _log.info(f"Serving {served} from {'a temporary store' if files else store}. Writes are {writes}.")
        del opened  # otherwise this process would keep the store's present snapshot on disk for good
        uvicorn.run(
            "descant.web.server.app:create_app",
            factory=True,
            host=host,
            port=port,
            workers=workers,
            timeout_graceful_shutdown=settings.shutdown_seconds,
            log_config=logs.configuration(settings),
            access_log=False,
            server_header=False,
        )


def _check_port_is_free(host: str, port: int) -> None:
    """Fails at once if the port is taken, so that the user does not first wait for files to load."""
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except OSError as error:
        raise InputError(f"Cannot listen on {host} port {port}: {error.strerror}. Try another --port.") from error


def _load_for_preview(store: "Store", file: str, sources: list["Source"], profile: str | None) -> None:
    """Loads a file despite any violations, under an id made from its name, and logs what was found."""
    from descant.validation.findings import count
    from descant.validation.reports.text import by_rule

    name = PurePosixPath(file if Path(file).is_dir() else sources[0].name).name.lower().partition(".")[0]
    stem = re.sub(r"[^a-z0-9_]+", "-", name).strip("-_")[:60] or "vocabulary"
    taken = {each.id for each in store.vocabularies()}
    id = next(id for id in (stem, *(f"{stem}-{n}" for n in range(2, len(taken) + 2))) if id not in taken)
    result = store.load(id, *sources, profile=profile, accept_violations=True)
    found = ", ".join(f"{len(group):,} {group[0].rule}" for group in by_rule(result.findings))
    advice = f" ({found}). See them with `descant validate`." if found else "."
    _log.info(f"{id}: {count(result.concepts, 'concept')}, {count(result.violations, 'violation')}{advice}")
