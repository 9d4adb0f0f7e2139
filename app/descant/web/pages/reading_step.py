"""The step on /load and /validate that shows how a term list would be read, and lets the user change that.

A browser cannot be made to choose a file again, so the server keeps the files, and the form carries a ticket for them.
Newly chosen files start afresh. Pasted text is sent each time, and its choices last until the text is changed.
"""

from collections.abc import Awaitable, Callable
from contextlib import suppress
from dataclasses import replace
from hashlib import sha256

from fastapi.concurrency import run_in_threadpool

from descant.errors import DescantError, InputError, NotFoundError
from descant.formats.sources import Source
from descant.jobs.reading_previews import ReadingPreview
from descant.jobs.store_jobs import Upload
from descant.web.pages import forms, plan_forms
from descant.web.pages.context import PageContext
from descant.web.pages.plan_forms import Choice, Choices, PlanForm
from descant.web.server.kept_uploads import KeptUpload

Inspector = Callable[[list[Upload | Source], bool], Awaitable[ReadingPreview]]
"""Runs one of `reading_previews` on some files. The second argument asks for RDF to be inspected too."""


class ReadingStep:
    """One request's files, the choices about them, and how they would be read. `secret` is that of `KeptUploads`."""

    def __init__(self, context: PageContext, form: forms.Fields, secret: str, inspector: Inspector) -> None:
        self._context, self._form, self._secret, self._inspector = context, form, secret, inspector
        self._kept = context.service.kept_uploads
        self._pasted: Source | None = None
        self._earlier: Choices = {}
        self.files: list[Upload] = []
        self.choices: Choices = {}
        self.preview = ReadingPreview()
        self.ticket = ""
        self.is_resumed = False

    async def begin(self, pasted: Source | None = None, most_files: int | None = None) -> None:
        """Finds the files: those just chosen, or else the pasted text, or else those kept. There may be none."""
        ticket = forms.text(self._form, "kept")
        self.files = (await self._context.files())[:most_files]
        if self.files or pasted:
            self._pasted = None if self.files else pasted
            self.is_resumed = bool(self._pasted and ticket == _digest(self._pasted.content))
            if ticket:
                await run_in_threadpool(self._kept.discard, self._secret, ticket)
        elif ticket:
            if not (kept := await run_in_threadpool(self._kept.open, self._secret, ticket)):
                raise NotFoundError("The file is no longer kept here. Choose it again.")
            self.files, self.is_resumed = kept.files, True
        if self.is_resumed:
            self.ticket = ticket
            self.choices = self._earlier = plan_forms.from_json(forms.text(self._form, "choices"))
            self.choices = {} if forms.text(self._form, "step") == "reset" else plan_forms.with_changes(self._form)

    @property
    def sources(self) -> list[Upload | Source]:
        """The files with the choices, for a job to read."""
        if self._pasted:
            return [_as_chosen(self._pasted, self.choices.get(0, Choice()), self._form)]
        return [*self.uploads]

    @property
    def uploads(self) -> list[Upload]:
        return [
            replace(each, source=_as_chosen(each.source, self.choices.get(at, Choice()), self._form))
            for at, each in enumerate(self.files)
        ]

    async def inspect(self, with_rdf: bool = False) -> None:
        """Works out how the term lists would be read, and keeps the files if there are any among them."""
        with_rdf = with_rdf or (self.is_resumed and len(self.sources) == 1)
        try:
            self.preview = await self._inspector(self.sources, with_rdf)
        except DescantError as error:
            # A choice that cannot be followed is dropped, so that the controls can still be shown beside the error.
            if isinstance(error, InputError) and self.choices != self._earlier:
                self.choices = self._earlier
                with suppress(DescantError):
                    self.preview = await self._inspector(self.sources, with_rdf)
            raise
        if self.preview.files and not self.ticket:
            self.ticket = (
                _digest(self._pasted.content)
                if self._pasted
                else await run_in_threadpool(self._kept.keep, self._secret, KeptUpload(self.files, {}))
            )

    async def show_doubts_of(self, error: DescantError) -> bool:
        """Inspects files that were stopped by a doubt, such as an OWL ontology. Returns whether it did."""
        if "doubts" not in error.details or self.preview.files:
            return False
        with suppress(DescantError):
            await self.inspect(with_rdf=True)
        return self.preview.is_doubted

    async def discard_files(self) -> None:
        if self.ticket:
            await run_in_threadpool(self._kept.discard, self._secret, self.ticket)

    def close(self) -> None:
        for each in self.files:
            each.file.close()

    @property
    def wants_another_look(self) -> bool:
        """Whether the button that was pressed asks only for the reading to be shown."""
        return forms.text(self._form, "step") in ("read", "reset") or "answer" in self._form

    @property
    def fingerprint(self) -> str:
        """Stands for the plans, so that the next request can tell whether they are still those that were shown."""
        sheets = [sheet for inspection in self.preview.files.values() for sheet in inspection.sheets]
        return _digest(ascii([(each.layout, [column.choice for column in each.columns]) for each in sheets]).encode())

    @property
    def is_as_shown(self) -> bool:
        return self.is_resumed and forms.text(self._form, "shown") == self.fingerprint

    @property
    def choices_as_json(self) -> str:
        return plan_forms.to_json(self.choices)

    @property
    def file_forms(self) -> list[PlanForm]:
        return [PlanForm(at, each, self.choices.get(at, Choice())) for at, each in self.preview.files.items()]


def _as_chosen(source: Source, choice: Choice, form: forms.Fields) -> Source:
    # Pasted text is always UTF-8, whatever the form says of files.
    encoding = None if source.content else forms.text(form, "encoding") or None
    base = forms.text(form, "base") or None
    return replace(source, columns=choice.columns, layout=choice.layout, base=base, encoding=encoding)


def _digest(content: bytes) -> str:
    return sha256(content).hexdigest()[:32]
