"""The pages that edit a vocabulary. Each form is previewed, and then saved or proposed, in the same way."""

import re
from copy import deepcopy
from dataclasses import dataclass, field, replace
from hashlib import blake2b
from typing import Any

import orjson
from fastapi import APIRouter, Response

from descant import limits
from descant.api.problems import problem_of
from descant.api.results import EditResult
from descant.api.store import Store
from descant.api.vocabulary import Vocabulary
from descant.errors import DescantError, ForbiddenError, InputError, NotFoundError
from descant.proposals.results import ProposalInfo
from descant.thesaurus.editing.clashes import Clash
from descant.thesaurus.plurals import plural
from descant.thesaurus.results import Reference
from descant.web.pages import forms, reading, restructuring_forms
from descant.web.pages.concept_form import ConceptForm
from descant.web.pages.context import PageContext, RouteContext
from descant.web.pages.edit_forms import EditForm, Operation
from descant.web.pages.group_form import GroupForm
from descant.web.pages.list_form import ListForm
from descant.web.pages.scheme_form import SchemeForm
from descant.web.server import bounds
from descant.web.server.proposing import Proposing

router = APIRouter(prefix="/vocabularies/{id}/edit/{action}")

_FORMS: dict[str, type[EditForm]] = {
    **dict.fromkeys(("create", "change", "link"), ConceptForm),
    "list": ListForm,
    **dict.fromkeys(restructuring_forms.TITLES, restructuring_forms.RestructuringForm),
    **dict.fromkeys(("scheme", "delete-scheme"), SchemeForm),
    **dict.fromkeys(("group", "delete-group"), GroupForm),
}
# The other forms only add links that the hierarchy already implied, so they raise no all-and-some question.
_ASKING = ("create", "change", "link", "insert", "move")
# A person who filled in a form never saw its operations, so their numbers and names would only puzzle.
_OPERATION_NAMED = re.compile(r"^Operation \d+, \w+(, \w+)?: ")


@dataclass
class Outcome:
    """What became of a form that was not saved. `overtaken` says that it had to catch up with a colleague's change."""

    preview: EditResult | None = None
    fingerprint: str = ""
    problem: dict[str, Any] | None = None
    overtaken: bool = False
    clashes: list[Clash] = field(default_factory=list)
    held_back: bool = False


@router.get("")
@bounds.needs_role("contributor")
async def edit_form(context: RouteContext, id: str, action: str, uri: str = "", proposal: str = "") -> Response:
    editing = _Editing(context, _form_for(id, action, uri))
    editing.form = await reading.run_time_limited(context, "read", _filled, editing.form)
    editing.form.single["proposal"] = proposal or ("" if context.may_edit(id) else "new")
    if editing.form.is_ready:
        await editing.attempt("preview")
    return await editing.page(200)


@router.post("")
@bounds.needs_role("contributor")
async def edit(context: RouteContext, id: str, action: str, uri: str = "") -> Response:
    """The field `step` is the button that was pressed. A script sends `part`, to get the preview alone.

    The field `proposal` is "new" or the number of an open proposal. If it is empty, the change is saved at once.
    """
    _, fields = await context.editors_form()
    editing, step = _Editing(context, _form_for(id, action, uri)), forms.text(fields, "step")
    editing.form.read(fields)
    if answer := await editing.attempt(step):
        return answer
    outcome = editing.outcome
    status = 412 if outcome.clashes else outcome.problem["status"] if outcome.problem else 200
    return await editing.page(status, is_part=step == "part")


class _Editing:
    """One request's work on a form."""

    def __init__(self, context: PageContext, form: EditForm) -> None:
        self._context, self._service, self.form, self.outcome = context, context.service, form, Outcome()
        self._person = context.editor().person
        self._proposing = Proposing(context.request, form.id, self._person)

    async def attempt(self, step: str) -> Response | None:
        """Previews the form, and saves or proposes it if the step asks for that. Returns where to go if it did."""
        try:
            return await self._attempt(step)
        except DescantError as error:
            await self._note(error, step)
        return None

    async def page(self, status: int, is_part: bool = False) -> Response:
        listed = [] if is_part else (await self._proposing.list("open", limits.SEARCH_PAGE_MAX, 0)).proposals
        chosen = self.form.single["proposal"]
        offered = [each for each in listed if each.proposer == self._person.name or str(each.number) == chosen]
        shown = self.form, self.outcome, offered, status, is_part
        return await reading.run_time_limited(self._context, "read", _page, *shown)

    async def _attempt(self, step: str) -> Response | None:
        form, outcome = self.form, self.outcome
        operations = await self._operations()
        number = int(chosen) if re.fullmatch(r"[0-9]{1,9}", chosen := form.single["proposal"]) else None
        # What is added to a proposal may depend on what it has already, such as a broader term that is not live yet.
        earlier = (await self._proposing.get(number)).operations if number else []
        preview = outcome.preview = await self._edit([*earlier, *operations], dry_run=True)
        outcome.fingerprint = blake2b(orjson.dumps(operations), digest_size=8).hexdigest()
        if step not in ("save", "another") or not (preview.conforms and (preview.added or preview.removed)):
            return None
        # Every new scheme lacks a top concept, so that warning is no reason to stop.
        warns = any(each.severity == "warning" and each.rule != "scheme-without-top" for each in preview.findings)
        must_be_seen = form.needs_preview or form.is_ready or warns
        if must_be_seen and form.single["previewed"].rpartition(" ")[2] != outcome.fingerprint:
            outcome.held_back = True
            return None
        message = form.single["message"] or form.summary(self._context.store, operations)
        if form.single["proposal"]:
            return await self._propose(operations, message, number, step == "another")
        return await self._save(operations, message, step == "another")

    async def _note(self, error: DescantError, step: str) -> None:
        """Keeps an error for the page. If a colleague has written meanwhile, the form catches up and is tried again."""
        form, outcome, context = self.form, self.outcome, self._context
        is_behind = form.based_on not in (None, context.store.vocabulary(form.id).version)
        outcome.preview, outcome.clashes = None, outcome.clashes or error.details.get("clashes", [])
        if (
            is_behind
            and not (outcome.overtaken or isinstance(error, ForbiddenError))
            and not (step == "part" and outcome.clashes)
        ):
            outcome.overtaken = True
            self.form = await reading.run_time_limited(context, "read", _caught_up, deepcopy(form))
            await self.attempt("preview")
            if outcome.problem and not outcome.clashes:
                # The fault was the form's own. Catching up now would hide any clash that shows once it is mended.
                self.form, outcome.overtaken = form, False
        elif "clashes" not in error.details:
            outcome.problem = problem_of(error) | {"detail": _OPERATION_NAMED.sub("", problem_of(error)["detail"])}

    async def _operations(self) -> list[Operation]:
        if self.form.is_large:
            operations, self.form.notes = await self._service.in_worker("walk", _operations, self.form)
        else:
            operations, _ = await self._service.in_queue("write", lambda: _operations(self._context.store, self.form))
        if not operations:
            raise InputError("Nothing has been changed yet.")
        return operations

    async def _edit(self, operations: list[Operation], **options: Any) -> EditResult:
        is_small = len(operations) <= limits.EDIT_OPERATIONS_IN_PROCESS
        write = self._service.write if is_small else self._service.write_in_worker
        return await write(Store.edit, self.form.id, operations, based_on=self.form.based_on, **options)

    async def _save(self, operations: list[Operation], message: str, wants_another: bool) -> Response:
        self._context.check_may_edit(self.form.id)
        result = await self._edit(operations, author=self._person.name, message=message)
        if wants_another:
            return self._another(saved=result.version)
        path, parameters = self.form.after_saving(result.created)
        return self._context.redirect(f"/vocabularies/{result.id}{path}", **parameters, saved=result.version)

    async def _propose(
        self, operations: list[Operation], title: str, number: int | None, wants_another: bool
    ) -> Response:
        if number:
            await self._proposing.add(number, operations)
            if self.form.single["message"]:
                await self._proposing.comment(number, title)
        else:
            is_long = len(title) > limits.TITLE_CHARACTERS
            short = f"{title[: limits.TITLE_CHARACTERS - 1]}…" if is_long else title
            number = (await self._proposing.propose(short, operations, title if is_long else "")).number
        if wants_another:
            return self._another(proposal=number, proposed=number)
        return self._context.redirect(f"/vocabularies/{self.form.id}/proposals/{number}")

    def _another(self, **parameters: Any) -> Response:
        answer = self._context.redirect(self._context.path, **self.form.another(self._context.store), **parameters)
        # A browser would otherwise keep the form's #outcome, and open at the preview instead of the first field.
        answer.headers["location"] += "#top"
        return answer


def _form_for(id: str, action: str, uri: str) -> EditForm:
    if action not in _FORMS:
        raise NotFoundError(f"There is no form called {action!r}. Choose from: {', '.join(_FORMS)}")
    return _FORMS[action](id, action, uri)


# The functions below may run in a worker process, which is why those that change a form also return it.


def _filled(context: PageContext, form: EditForm) -> EditForm:
    form.fill(context)
    return form


def _caught_up(context: PageContext, form: EditForm) -> EditForm:
    form.catch_up(context)
    return form


def _operations(store: Store, form: EditForm) -> tuple[list[Operation], list[str]]:
    return form.operations(store), form.notes


def _page(
    context: PageContext, form: EditForm, outcome: Outcome, proposals: list[ProposalInfo], status: int, is_part: bool
) -> Response:
    vocabulary, preview = context.store.vocabulary(form.id), outcome.preview
    if preview:
        outcome.preview = replace(preview, diff=context.store.drafting(form.id).in_full(preview))
    asks = preview and preview.conforms and form.action in _ASKING
    return context.render(
        "edit_preview" if is_part else form.template,
        status,
        dataset=vocabulary.info,
        form=form,
        outcome=outcome,
        proposals=proposals,
        is_part=is_part,
        proposes=bool(form.single["proposal"]) or not context.may_edit(form.id),
        questions=_all_and_some_questions(vocabulary, preview, context.languages) if preview and asks else [],
        **{} if is_part else form.shown(context),
    )


def _all_and_some_questions(vocabulary: Vocabulary, edit: EditResult, lang: tuple[str, ...]) -> list[tuple[str, str]]:
    """Returns the two labels of each new generic link, for the page to ask "Are all parrots birds?"."""

    def name(concept: Reference) -> str:
        label = concept.prefLabel or concept.uri
        # Media of performance are named in the singular, unlike most things that can be counted.
        return plural(label) if vocabulary.settings.profile == "lcmpt" else label

    return sorted((name(link.narrower), name(link.broader)) for link in vocabulary.generic_links(edit, lang=lang))
