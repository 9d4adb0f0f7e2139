"""What the Skosmos routes share: their parameters, and errors as plain text."""

from collections.abc import Callable, Coroutine
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import PlainTextResponse
from fastapi.routing import APIRoute

from descant import deadlines, limits
from descant.api.problems import problem, problem_of
from descant.api.store import Store
from descant.api.vocabulary import Vocabulary
from descant.errors import DescantError
from descant.web.server import problems

Uri = Annotated[str, Query(min_length=1, examples=["https://descant.example/samples/media/oboe"])]
Lang = Annotated[str | None, Query(description="The language for labels.", max_length=limits.LANGUAGES_CHARACTERS)]
SchemeUri = Annotated[str | None, Query(description="Keeps to the concept scheme with this URI.")]

_TEXT = {"text/plain": {"schema": {"type": "string"}}}
_ERRORS: dict[int | str, dict[str, Any]] = {
    "4XX": {
        "description": "The cause, as text. A path or method that has no route gives a problem document.",
        "content": _TEXT | problems.DOCUMENTED["4XX"]["content"],
    },
    503: {"description": "Out of time or of workers, or the store cannot be read.", "content": _TEXT},
}


class _PlainErrors(APIRoute):
    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()

        async def handle_plainly(request: Request) -> Response:
            try:
                return await handle(request)
            except DescantError as error:
                fault = problem_of(error)
            except RequestValidationError as error:
                fault = problem(400, "; ".join(f"{each['loc'][1]}: {each['msg']}" for each in error.errors()[:5]))
            text = f"{fault['status']} {fault['title']} : {fault['detail']}"
            return PlainTextResponse(text, fault["status"], {"X-Content-Type-Options": "nosniff"})

        return handle_plainly


def new_router() -> APIRouter:
    return APIRouter(route_class=_PlainErrors, responses=_ERRORS)


def every_vocabulary(store: Store) -> list[Vocabulary]:
    """Opens all the vocabularies, for a route that is about them all."""
    opened = []
    for info in store.vocabularies():
        deadlines.check_time()
        opened.append(store.vocabulary(info.id))
    return opened
