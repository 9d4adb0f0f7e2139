"""Puts the application together."""

import multiprocessing
import os
import signal
import threading
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from importlib.metadata import version
from urllib.parse import urlsplit

from fastapi import FastAPI
from fastapi.middleware.cors import CORSMiddleware
from fastapi.routing import APIRoute

from descant.settings import Settings
from descant.web import (
    about,
    access_points,
    collections,
    concepts,
    editing,
    graph_store,
    headings,
    history,
    pages,
    problems,
    reconciliation,
    records,
    search_engines,
    skosmos,
    sparql,
    validating,
    vocabularies,
)
from descant.web.middleware import BodyLimit, HeadAsGet
from descant.web.pages import failures
from descant.web.service import Service


def create_app(settings: Settings | None = None) -> FastAPI:
    settings = settings or Settings.from_environment()
    service = Service(settings)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        _end_with_supervisor()
        yield
        service.close()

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
    for module in (concepts, vocabularies, editing, validating, sparql, graph_store, headings, access_points):
        app.include_router(module.router)
    for kind in ("vocabularies", "collections"):
        app.include_router(history.router, prefix=f"/api/{kind}/{{id}}", generate_unique_id_function=_named_for(kind))
    for module in (records, collections, search_engines, skosmos, reconciliation, about, pages):
        app.include_router(module.router)
    problems.install(app, failures.instead_of)
    app.add_middleware(BodyLimit, limit=settings.upload_bytes)
    app.add_middleware(HeadAsGet)
    # Authorization is not allowed, so a page on another site can read and cannot write.
    app.add_middleware(
        CORSMiddleware,
        allow_origins=["*"],
        allow_methods=["GET", "HEAD", "POST"],
        allow_headers=["If-None-Match"],
        expose_headers=["ETag"],
    )
    return app


def _named_for(kind: str) -> Callable[[APIRoute], str]:
    return lambda route: f"{kind}_{route.name}"


def _end_with_supervisor() -> None:
    """With several workers, uvicorn leaves them serving if its own process is killed."""
    if supervisor := multiprocessing.parent_process():

        def wait() -> None:
            supervisor.join()
            os.kill(os.getpid(), signal.SIGTERM)

        threading.Thread(target=wait, daemon=True).start()
