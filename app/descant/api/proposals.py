"""A vocabulary's proposals: making, discussing, accepting and declining them."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, get_args

from descant import limits
from descant.api.arguments import author_or_user, check_page, request_for
from descant.api.vocabulary import Vocabulary
from descant.errors import ConflictError, DescantError, ForbiddenError, InputError, LimitError, TooSoonError
from descant.people.accounts import key_of
from descant.people.roles import Policy, policy_of, set_policy
from descant.proposals import effects, wording
from descant.proposals.register import Register, StoredProposal
from descant.proposals.results import Comment, Effect, Failure, Proposal, ProposalInfo, ProposalList, Receipt, Status
from descant.proposals.suggestions import Suggestion, as_line
from descant.rdf.terms import storable
from descant.records.kind import CollectionKind
from descant.store.folder import Folder
from descant.store.journal.entries import now
from descant.store.snapshots.snapshot import Snapshot
from descant.store.writes import actions
from descant.store.writes.gate import Verdict
from descant.thesaurus import lookup
from descant.thesaurus.editing.draft import Draft
from descant.thesaurus.editing.operations import parse
from descant.validation.findings import count

Batch = Iterable[Mapping[str, Any]]


class Proposals:
    """The proposals for one vocabulary. Like `Store.edit`, it asks for no role, and `author` is a name to record."""

    def __init__(self, folder: Folder, records: CollectionKind, id: str) -> None:
        self.id = folder.current().vocabulary(id).id
        self._folder, self._records, self._register = folder, records, Register(folder, id)

    @property
    def policy(self) -> Policy:
        return policy_of(self._folder.path, self.id)

    def set_policy(self, *, review: bool | None = None, suggestions: bool | None = None) -> Policy:
        """Says whether editors too must propose, and whether the public may suggest. None leaves a part as it is."""
        return set_policy(self._folder.path, self.id, review, suggestions)

    def check_takes_suggestions(self) -> None:
        if not self.policy.suggestions:
            raise ForbiddenError(f"{self.id} takes no suggestions from the public.")

    def list(self, *, status: str | None = None, limit: int = limits.SEARCH_PAGE, offset: int = 0) -> ProposalList:
        check_page(limit, offset, limits.SEARCH_PAGE_MAX)
        if status not in (None, *get_args(Status)):
            raise InputError(f"There is no status {status!r}. Choose from: {', '.join(get_args(Status))}")
        found = [info for info in self._register.infos() if status in (None, info.status)]
        return ProposalList(len(found), found[offset : offset + limit])

    def info(self, number: int) -> ProposalInfo:
        """Returns a proposal as `list` does, which is far quicker than `get`."""
        return self._register.get(number).info

    def get(self, number: int) -> Proposal:
        """Returns a proposal with its comments, and with what it would do to the vocabulary as it is now."""
        stored = self._register.get(number)
        return self._shown(stored, self._effect_of(stored))

    def propose(
        self, title: str, operations: Batch, *, description: str = "", author: str | None = None, dry_run: bool = False
    ) -> Proposal:
        """Opens a proposal. One that would add violations is kept, to be mended. A `dry_run` has the number 0."""
        title = _checked(as_line(title), "A title", limits.TITLE_CHARACTERS)
        description = description.strip() and _checked(description, "A description")
        batch, effect = self._tried(operations)
        info = self._new_info(title, author_or_user(author), len(batch))
        stored = StoredProposal(info=info, description=description, operations=batch, proposed=effect.fingerprint)
        if not dry_run:
            self._open(stored)
        return self._shown(stored, effect)

    def suggest(self, **parts: Any) -> Receipt:
        """Opens a proposal for a visitor, if the policy allows. Nothing is validated until someone looks at it.

        The parts are `kind`, `term`, `uri`, `lang`, `note` and `name`, as `Suggestion` describes them.
        """
        self.check_takes_suggestions()
        (suggestion := Suggestion(**parts)).check()
        snapshot = self._folder.current()
        vocabulary, draft = Vocabulary(snapshot, self.id), snapshot.draft(self.id)
        uri = snapshot.thesauri[self.id].by_uri(storable(suggestion.uri))[:1] if suggestion.uri else [None]
        if not uri:
            raise InputError(f"There is no concept with that URI in {self.id}.")
        if operations := suggestion.operations(about := uri[0]):
            try:
                effects.apply(self._folder, snapshot, self.id, draft, operations)
            except effects.MISFITS as error:
                # The cause lacks the operation's number and name, which mean nothing to a visitor.
                raise (error.__cause__ if isinstance(error.__cause__, DescantError) else error) from None
            if not (draft.added or draft.removed):
                raise ConflictError(f"{self.id} already has that term there.")
        info = self._new_info(
            suggestion.title(about and (vocabulary.label(about) or about)), suggestion.proposer, len(operations)
        )
        stored = StoredProposal(
            info=replace(info, public=True),
            description=storable(suggestion.note).strip(),
            about=about,
            operations=operations,
            proposed=effects.fingerprint(draft),
        )
        self._open(stored)
        return Receipt(stored.info.number, "open")

    def add(self, number: int, operations: Batch, *, replacing: bool = False, author: str | None = None) -> Proposal:
        """Adds operations to an open proposal, or puts them in place of its own. A comment records that."""
        author, given = author_or_user(author), [*operations]
        parse(given)
        with self._register.locked():
            stored = self._still_open(number)
            stored.operations, effect = self._tried(given if replacing else [*stored.operations, *given])
            done = f"{'Replaced its operations with' if replacing else 'Added'} {count(len(given), 'operation')}."
            self._keep_change(stored, author, done)
        return self._shown(stored, effect)

    def take_out(
        self, number: int, step: int, operation: Mapping[str, Any] | None = None, *, author: str | None = None
    ) -> Proposal:
        """Takes one operation out of an open proposal. `step` counts from 1, and must still be `operation` if given.

        The rest need not apply, so that a proposal with several outdated operations can be mended one at a time.
        """
        with self._register.locked():
            stored = self._still_open(number)
            found = dict(enumerate(stored.operations, 1)).get(step)
            if operation is not None and operation != found:
                raise ConflictError(f"Proposal {number} has been changed meanwhile, so nothing was taken out.")
            if found is None:
                raise InputError(f"There is no step {step}. Proposal {number} has {count(stored.info.size, 'step')}.")
            if len(stored.operations) == 1:
                raise ConflictError("That is its only operation. Withdraw or decline the proposal instead.")
            stored.operations = [*stored.operations[: step - 1], *stored.operations[step:]]
            said = wording.in_words(found, Vocabulary(self._folder.current(), self.id).label)
            self._keep_change(stored, author_or_user(author), f"Took out: {said}.")
        return self.get(number)

    def rework(self, number: int, *, concept: str = "", author: str | None = None, **parts: Any) -> Proposal:
        """Makes a visitor's suggestion into another, with a new title and operations. The visitor's note stays.

        The parts are `kind`, `term` and `lang`, as for `suggest`, and `top` and `scheme` for a new top concept.
        `concept` is a URI, a label or a notation.
        """
        if not concept.strip() and parts.get("kind") in ("variant", "correction"):
            raise InputError("Name the concept that this term is for.")
        snapshot = self._folder.current()
        uri = lookup.find_one(snapshot.thesauri[self.id], concept) if concept.strip() else None
        (suggestion := Suggestion(uri=uri, **parts)).check()
        title = suggestion.title(uri and (Vocabulary(snapshot, self.id).label(uri) or uri))
        with self._register.locked():
            stored = self._still_open(number)
            if not stored.info.public:
                raise ConflictError(f"Proposal {number} is not a visitor's suggestion.")
            stored.operations, effect = self._tried(suggestion.operations(uri))
            done, stored.info.title, stored.about = (
                f"Reworked the suggestion, which was: {stored.info.title}",
                title,
                uri,
            )
            self._keep_change(stored, author_or_user(author), done)
        return self._shown(stored, effect)

    def comment(self, number: int, text: str, *, author: str | None = None) -> Proposal:
        """Adds a comment, even to a proposal that is closed."""
        comment = Comment(author_or_user(author), now(), _checked(text, "A comment"))
        with self._register.locked():
            self._register.get(number)
            self._register.add_comment(number, comment)
        return self.get(number)

    def accept(
        self, number: int, *, seen: str | None = None, author: str | None = None, if_version: int | None = None
    ) -> Proposal:
        """Makes a proposal live, as one version, if it passes the gate against the vocabulary as it is now.

        `seen` is the `fingerprint` that the reviewer looked at. Without it, the proposal must still do exactly what it
        did when it was first made.
        """
        reviewer = author_or_user(author)
        with self._register.locked():
            stored = self._still_open(number)
            if self.policy.review and _is_among(reviewer, stored.info.authors):
                raise ForbiddenError(f"{self.id} requires review, and {reviewer} wrote some of this. Ask a colleague.")
            effect = self._effect_of(stored)
            if not effect.applies:
                details = {"step": effect.failure.step} if effect.failure else {}
                raise ConflictError(f"Proposal {number} cannot be accepted. {effect.problem}", **details)
            Verdict(effect.findings, Counter()).enforce()
            _check_seen(number, effect.fingerprint, seen or stored.proposed, bool(seen))
            accepted = _closed(stored, "accepted", reviewer, effect)
            self._register.put(accepted := self._commit(accepted, effect, if_version))
        return self._shown(accepted, accepted.effect or effect)

    def decline(self, number: int, reason: str, *, author: str | None = None) -> Proposal:
        return self._close(number, "declined", author, _checked(reason, "A reason"))

    def withdraw(self, number: int, *, author: str | None = None) -> Proposal:
        return self._close(number, "withdrawn", author, None)

    def _keep_change(self, stored: StoredProposal, author: str, done: str) -> None:
        """Stores a proposal whose operations were changed. Whoever changed them becomes one of its authors."""
        stored.info.size = len(stored.operations)
        if not _is_among(author, stored.info.authors):
            stored.info.authors.append(author)
        self._register.put(stored, Comment(author, now(), done))

    def _commit(self, accepted: StoredProposal, effect: Effect, if_version: int | None) -> StoredProposal:
        """Makes the edit. The register's docstring says how it and the proposal's status are kept in step."""
        info = accepted.info

        def change(snapshot: Snapshot, draft: Draft) -> None:
            # Someone may have written since the preview, which took no lock.
            effects.apply(self._folder, snapshot, self.id, draft, accepted.operations)
            _check_seen(info.number, effects.fingerprint(draft), effect.fingerprint, True)
            info.version = snapshot.manifest.versions[self.id] + 1
            self._register.expect(snapshot.manifest.sequence + 1, accepted)

        request = request_for(self.id, ", ".join(info.authors), info.title, if_version)
        outcome = actions.edit(self._folder, replace(request, proposal=info.number, reviewer=info.reviewer), change)
        return replace(accepted, effect=effects.with_findings(effect, outcome))

    def _close(self, number: int, status: Status, author: str | None, reason: str | None) -> Proposal:
        with self._register.locked():
            stored = self._still_open(number)
            effect = self._effect_of(stored)
            self._register.put(closed := _closed(stored, status, author_or_user(author), effect, reason))
        return self._shown(closed, effect)

    def _new_info(self, title: str, author: str, size: int) -> ProposalInfo:
        return ProposalInfo(
            id=self.id, number=0, title=title, proposer=author, authors=[author], size=size, created=now()
        )

    def _open(self, stored: StoredProposal) -> None:
        with self._register.locked():
            waiting = (info.public and info.status == "open" for info in self._register.infos())
            if stored.info.public and sum(waiting) >= limits.SUGGESTIONS_WAITING:
                raise TooSoonError(f"{self.id} has too many suggestions waiting. Try another day.", retryAfter=86_400)
            stored.info.number = self._register.next_number()
            self._register.put(stored)

    def _still_open(self, number: int) -> StoredProposal:
        if (info := (stored := self._register.get(number)).info).status != "open":
            raise ConflictError(f"Proposal {number} was already {info.status} by {info.reviewer}.")
        return stored

    def _tried(self, operations: Batch) -> tuple[effects.Operations, Effect]:
        """Returns the operations as they are kept, and their effect. Raises if they do not fit or change nothing."""
        if not (operations := [*operations]):
            raise InputError("There is nothing to propose, since no operation would be carried out.")
        batch = [each.model_dump(mode="json", by_alias=True, exclude_unset=True) for each in parse(operations)]
        if not (effect := effects.of_operations(self._folder, self._records, self.id, batch)).applies:
            raise ConflictError(effect.problem or "")
        return batch, effect

    def _effect_of(self, stored: StoredProposal) -> Effect:
        try:
            return stored.effect or effects.of_operations(self._folder, self._records, self.id, stored.operations)
        except effects.MISFITS as error:
            failure = Failure(error.details["step"], str(error.__cause__)) if "step" in error.details else None
            return Effect(applies=False, problem=f"It no longer applies. {error}", failure=failure)

    def _shown(self, stored: StoredProposal, effect: Effect) -> Proposal:
        return Proposal(
            **vars(stored.info),
            **vars(effect),
            description=stored.description,
            about=stored.about,
            operations=stored.operations,
            comments=self._register.comments(stored.info.number),
        )


def _closed(
    stored: StoredProposal, status: Status, by: str, effect: Effect, reason: str | None = None
) -> StoredProposal:
    return replace(
        stored, info=replace(stored.info, status=status, reviewer=by, closed=now(), reason=reason), effect=effect
    )


def _check_seen(number: int, fingerprint: str, seen: str, has_looked: bool) -> None:
    if fingerprint != seen:
        raise ConflictError(
            f"What proposal {number} would do has changed since {'you looked' if has_looked else 'it was made'}, so it "
            "was not accepted. Look at it again, and accept it with its fingerprint as `seen`.",
            fingerprint=fingerprint,
        )


def _is_among(name: str, names: Iterable[str]) -> bool:
    return key_of(name) in map(key_of, names)


def _checked(text: str, what: str, most: int = limits.COMMENT_CHARACTERS) -> str:
    if not (text := storable(text).strip()):
        raise InputError(f"{what} is needed, and may not be blank.")
    if len(text) > most:
        raise LimitError(f"{what} has at most {most:,} characters, and this has {len(text):,}.")
    return text
