"""Builds the FastAPI application from its routes, pages and middleware."""

import gc
import multiprocessing
import os
import signal
import threading
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from functools import cache
from importlib.metadata import version
from typing import Any, cast
from urllib.parse import urlsplit

from fastapi import Depends, FastAPI
from fastapi.routing import APIRoute
from starlette.routing import Route

from descant.settings import Settings
from descant.web import pages, reconciliation, skosmos
from descant.web.pages import failures
from descant.web.routes import (
    about,
    access_points,
    browsing,
    building,
    collections,
    concepts,
    editing,
    graph_store,
    headings,
    history,
    inspecting,
    legacy_media,
    metrics,
    music_checks,
    proposals,
    records,
    search_engines,
    sparql,
    users,
    validating,
    vocabularies,
    work_list,
)
from descant.web.server import bounds, logs, problems
from descant.web.server.middleware import EveryRequest
from descant.web.server.service import Service
from descant.web.server.upkeep import Upkeep


def create_app(settings: Settings | None = None) -> FastAPI:
    settings = settings or Settings.from_environment()
    service = Service(settings)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        _end_with_supervisor()
        with Upkeep(service):
            _collect_garbage_less_often()
            yield
            service.close()
        logs.flush()

    app = FastAPI(
        title="Descant",
        summary="SKOS thesauri: lookup, search, explosion, validation, editing and SPARQL.",
        version=version("descant"),
        lifespan=lifespan,
        docs_url=None,
        redoc_url=None,
        root_path=urlsplit(settings.base_url or "").path.rstrip("/"),
        responses=problems.DOCUMENTED,
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.service = service
    for own in app.routes:  # FastAPI has made the route of the OpenAPI document itself.
        bounds.by_size("the OpenAPI document")(cast(Route, own).endpoint)
    # Routes are tried in turn, so the busiest come first.
    for module in (
        sparql,
        concepts,
        vocabularies,
        editing,
        building,
        work_list,
        validating,
        inspecting,
        graph_store,
        headings,
        access_points,
        music_checks,
        legacy_media,
        proposals,
        users,
    ):
        app.include_router(module.router)
    app.include_router(history.vocabulary_router)
    for kind in ("vocabularies", "collections"):
        app.include_router(
            history.router,
            prefix=f"/api/{kind}/{{id}}",
            dependencies=[Depends(history.of_kind(kind))],
            generate_unique_id_function=_named_for(kind),
        )
    for module in (records, collections, browsing, search_engines, skosmos, reconciliation, about, metrics, pages):
        app.include_router(module.router)
    problems.install(app, failures.instead_of)
    _simplify_openapi(app)
    app.add_middleware(EveryRequest, service=service)
    return app


def _named_for(kind: str) -> Callable[[APIRoute], str]:
    return lambda route: f"{kind}_{route.name}"


def _simplify_openapi(app: FastAPI) -> None:
    """Makes the app adjust the OpenAPI document that FastAPI writes, the first time that it is asked for."""
    generate = app.openapi

    @cache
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


def _collect_garbage_less_often() -> None:
    """Tunes the garbage collector. An explosion makes so many objects that it would set off a full scan each time."""
    gc.freeze()
    gc.set_threshold(100_000)


def _end_with_supervisor() -> None:
    """Stops this worker when uvicorn's main process dies. If that is killed, it leaves its workers serving."""
    if supervisor := multiprocessing.parent_process():

        def wait() -> None:
            supervisor.join()
            os.kill(os.getpid(), signal.SIGTERM)

        threading.Thread(target=wait, daemon=True).start()
