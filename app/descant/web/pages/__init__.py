"""The pages for people. Like the API's routes, they read a request, call the library and render the result."""

from fastapi import APIRouter

from descant.web.pages import (
    api_docs,
    assets,
    cataloguing,
    concept,
    concept_activity,
    datasets,
    editing,
    explosion,
    groups,
    home,
    legacy_media,
    loading,
    music,
    music_checks,
    people,
    proposals,
    querying,
    records,
    signing_in,
    starting,
    suggesting,
    undoing,
    validating,
    vocabulary,
    work_list,
)

router = APIRouter(include_in_schema=False)
for _module in (
    *(home, vocabulary, groups, concept, concept_activity, explosion, datasets, loading, validating),
    *(starting, editing, undoing),
    *(records, cataloguing, music, music_checks, legacy_media, querying, api_docs, signing_in, assets),
    *(proposals, suggesting, people, work_list),
):
    router.include_router(_module.router)
