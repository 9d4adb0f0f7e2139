"""Pages for editing a vocabulary: a form, a preview, and only then a save."""

from hashlib import blake2b
from typing import Any

import orjson
from fastapi import APIRouter, Response

from descant.api.problems import problem_of
from descant.api.results import EditResult
from descant.api.store import Store
from descant.api.vocabulary import Vocabulary
from descant.errors import DescantError, NotFoundError, StaleVersionError
from descant.thesaurus.plurals import plural
from descant.thesaurus.properties import MAPPINGS, NOTES
from descant.thesaurus.results import Concept, Reference
from descant.web.pages import forms
from descant.web.pages.context import PageContext, RouteContext
from descant.web.pages.edit_forms import ACTIONS, EditForm
from descant.web.pages.reading import time_limited
from descant.web.server import bounds

router = APIRouter(prefix="/vocabularies/{id}/edit/{action}")

_NO_OUTCOME: dict[str, Any] = {"preview": None, "previewed": "", "questions": [], "problem": None, "stale": False}


@router.get("")
@time_limited
def edit_form(context: RouteContext, id: str, action: str, uri: str = "") -> Response:
    context.check_may_edit(id)
    vocabulary, concept = _subject(context, id, action, uri)
    lang = (concept and concept.lang) or vocabulary.info.defaultLanguage or ""
    return _page(context, vocabulary, action, concept, EditForm.opened(action, concept, lang))


@router.post("")
@bounds.needs_role("editor")
async def edit(context: RouteContext, id: str, action: str, uri: str = "") -> Response:
    author, fields = await context.editors_form()
    return await context.service.in_queue("write", lambda: _preview_or_save(context, id, action, uri, author, fields))


def _preview_or_save(
    context: PageContext, id: str, action: str, uri: str, author: str, fields: forms.Fields
) -> Response:
    """Saves the edit if these same operations were previewed on this same version, and otherwise previews it.

    The hidden field `previewed` carries the version and a hash of the operations from one request to the next.
    """
    (vocabulary, concept), form = _subject(context, id, action, uri), EditForm.sent(fields)
    seen_version, seen_fingerprint = forms.text(fields, "previewed").partition(" ")[::2]
    try:
        operations = form.operations(action, concept.uri if concept else "")
        fingerprint = blake2b(orjson.dumps(operations), digest_size=8).hexdigest()
        saving = forms.text(fields, "step") == "save" and seen_fingerprint == fingerprint
        stale = saving and seen_version != str(vocabulary.version)
        result = context.service.write_here(
            Store.edit,
            id,
            operations,
            dry_run=stale or not saving,
            author=author,
            message=form.single["message"] or _message(action, form, concept),
            if_version=vocabulary.version,
        )
    except DescantError as error:
        problem, stale = problem_of(error), isinstance(error, StaleVersionError)
        return _page(context, vocabulary, action, concept, form, problem["status"], problem=problem, stale=stale)
    if result.written:
        return _after_saving(context, action, concept, result)
    # The other actions only add links that the hierarchy already implied, so they raise no question.
    asks = result.conforms and action in ("create", "insert", "link", "move")
    outcome: dict[str, Any] = {
        "preview": result,
        "previewed": f"{vocabulary.version} {fingerprint}",
        "stale": stale,
    }
    questions = _all_and_some_questions(vocabulary, result, context.languages) if asks else []
    return _page(context, vocabulary, action, concept, form, questions=questions, **outcome)


def _all_and_some_questions(vocabulary: Vocabulary, edit: EditResult, lang: tuple[str, ...]) -> list[tuple[str, str]]:
    """Returns the two labels of each new generic link, for the page to ask "Are all parrots birds?"."""

    def name(concept: Reference) -> str:
        label = concept.prefLabel or concept.uri
        # Media of performance are named in the singular, unlike most things that can be counted.
        return plural(label) if vocabulary.settings.profile == "lcmpt" else label

    return sorted((name(link.narrower), name(link.broader)) for link in vocabulary.generic_links(edit, lang=lang))


def _subject(context: PageContext, id: str, action: str, uri: str) -> tuple[Vocabulary, Concept | None]:
    if action not in ACTIONS:
        raise NotFoundError(f"There is no form called {action!r}. Choose from: {', '.join(ACTIONS)}")
    vocabulary = context.store.vocabulary(id)
    return vocabulary, vocabulary.concept(uri=uri, lang=context.languages) if uri or action != "create" else None


def _message(action: str, form: EditForm, concept: Concept | None) -> str:
    label = form.single["prefLabel"] or (concept and (concept.prefLabel or concept.uri))
    return f"{ACTIONS[action]}: {label}"


def _after_saving(context: PageContext, action: str, concept: Concept | None, result: EditResult) -> Response:
    if action == "delete":
        return context.redirect(f"/vocabularies/{result.id}/changes", new=result.version)
    uri = result.created[0] if result.created else concept and concept.uri
    return context.redirect(f"/vocabularies/{result.id}/concept", uri=uri, saved=result.version)


def _page(
    context: PageContext,
    vocabulary: Vocabulary,
    action: str,
    concept: Concept | None,
    form: EditForm,
    status: int = 200,
    **outcome: Any,
) -> Response:
    return context.render(
        "edit",
        status,
        dataset=vocabulary.info,
        action=action,
        title=ACTIONS[action],
        concept=concept,
        form=form,
        schemes=vocabulary.schemes(limit=None, lang=context.languages).schemes,
        note_kinds=list(NOTES),
        mapping_kinds=list(MAPPINGS),
        **_NO_OUTCOME | outcome,
    )
