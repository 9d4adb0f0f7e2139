"""The REST API of Skosmos, version 1, for the integrations that already speak it."""

from fastapi import APIRouter

from descant.web.skosmos import alphabet, data, groups, links, searching, vocabularies

router = APIRouter(prefix="/rest/v1", tags=["Skosmos"])
for module in (vocabularies, searching, alphabet, data, links, groups):
    router.include_router(module.router)
