"""Editing a vocabulary: a form, a preview, and only then a save."""

from hashlib import blake2b
from typing import Any

import orjson
from fastapi import APIRouter, Response

from descant.api.problems import problem_of
from descant.api.results import EditResult
from descant.api.store import Store
from descant.api.vocabulary import Vocabulary
from descant.errors import DescantError, NotFoundError, StaleVersionError
from descant.thesaurus import browsing
from descant.thesaurus.properties import MAPPINGS, NOTES
from descant.thesaurus.results import Concept
from descant.web.pages import all_and_some, forms
from descant.web.pages.edit_forms import ACTIONS, EditForm
from descant.web.pages.reading import bounded
from descant.web.pages.visits import Visit, Visiting

router = APIRouter(prefix="/vocabularies/{id}/edit/{action}")

_NO_OUTCOME: dict[str, Any] = {"preview": None, "previewed": "", "questions": [], "problem": None, "overtaken": False}


@router.get("")
@bounded
def edit_form(visit: Visiting, id: str, action: str, uri: str = "") -> Response:
    visit.editor()
    vocabulary, concept = _subject(visit, id, action, uri)
    lang = (concept and concept.lang) or vocabulary.info.defaultLanguage or ""
    return _page(visit, vocabulary, action, concept, EditForm.opened(action, concept, lang))


@router.post("")
async def edit(visit: Visiting, id: str, action: str, uri: str = "") -> Response:
    author, fields = await visit.editors_form()
    return await visit.service.in_queue("write", lambda: _preview_or_save(visit, id, action, uri, author, fields))


def _preview_or_save(visit: Visit, id: str, action: str, uri: str, author: str, fields: forms.Fields) -> Response:
    """What is saved is what was previewed: the same operations, on the same version."""
    (vocabulary, concept), form = _subject(visit, id, action, uri), EditForm.sent(fields)
    seen, digest = forms.text(fields, "previewed").partition(" ")[::2]
    try:
        operations = form.operations(action, concept.uri if concept else "")
        fingerprint = blake2b(orjson.dumps(operations), digest_size=8).hexdigest()
        saving = forms.text(fields, "step") == "save" and digest == fingerprint
        overtaken = saving and seen != str(vocabulary.version)
        result = visit.service.write_here(
            Store.edit,
            id,
            operations,
            dry_run=overtaken or not saving,
            author=author,
            message=form.single["message"] or _message(action, form, concept),
            if_version=vocabulary.version,
        )
    except DescantError as error:
        problem, overtaken = problem_of(error), isinstance(error, StaleVersionError)
        return _page(visit, vocabulary, action, concept, form, problem["status"], problem=problem, overtaken=overtaken)
    if result.written:
        return _after_saving(visit, action, concept, result)
    # Closing a gap that a term leaves says nothing that the hierarchy did not say before.
    asks = result.conforms and action in ("create", "insert", "link", "move")
    outcome: dict[str, Any] = {
        "preview": result,
        "previewed": f"{vocabulary.version} {fingerprint}",
        "overtaken": overtaken,
    }
    questions = all_and_some.questions(vocabulary, result, visit.wanted) if asks else []
    return _page(visit, vocabulary, action, concept, form, questions=questions, **outcome)


def _subject(visit: Visit, id: str, action: str, uri: str) -> tuple[Vocabulary, Concept | None]:
    if action not in ACTIONS:
        raise NotFoundError(f"There is no form called {action!r}. Choose from: {', '.join(ACTIONS)}")
    vocabulary = visit.store.vocabulary(id)
    return vocabulary, vocabulary.concept(uri=uri, lang=visit.wanted) if uri or action != "create" else None


def _message(action: str, form: EditForm, concept: Concept | None) -> str:
    label = form.single["prefLabel"] or (concept and (concept.prefLabel or concept.uri))
    return f"{ACTIONS[action]}: {label}"


def _after_saving(visit: Visit, action: str, concept: Concept | None, result: EditResult) -> Response:
    if action == "delete":
        return visit.go(f"/vocabularies/{result.id}/changes", new=result.version)
    uri = result.created[0] if result.created else concept and concept.uri
    return visit.go(f"/vocabularies/{result.id}/concept", uri=uri, saved=result.version)


def _page(
    visit: Visit,
    vocabulary: Vocabulary,
    action: str,
    concept: Concept | None,
    form: EditForm,
    status: int = 200,
    **outcome: Any,
) -> Response:
    return visit.page(
        "edit",
        status,
        held=vocabulary.info,
        action=action,
        title=ACTIONS[action],
        concept=concept,
        form=form,
        schemes=browsing.schemes(vocabulary._browsable, visit.wanted),
        note_kinds=list(NOTES),
        mapping_kinds=list(MAPPINGS),
        **_NO_OUTCOME | outcome,
    )
