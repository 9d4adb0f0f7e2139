"""Keeps a vocabulary's proposals and their comments in the ledger `proposals`.

Accepting a proposal writes to the journal and to the ledger, and a process can die between the two. So the journal
decides. Before the edit is committed, the ledger notes the entry that it is to be, and what the proposal then becomes.
The proposal is accepted exactly if the journal has that entry, and the entry names the proposal.
"""

from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Any

from pydantic import TypeAdapter

from descant.errors import NotFoundError
from descant.proposals.results import Comment, Effect, ProposalInfo
from descant.store.folder import Folder
from descant.store.ledgers.tables import ledger


@dataclass(kw_only=True)
class StoredProposal:
    """A proposal as it is kept. `proposed` is the fingerprint that it had at first. Only a closed one has `effect`."""

    info: ProposalInfo
    description: str
    about: str | None = None
    operations: list[dict[str, Any]]
    proposed: str
    effect: Effect | None = None


_STORED = TypeAdapter(StoredProposal)


class Register:
    def __init__(self, folder: Folder, id: str) -> None:
        self._journal, self._ledger, self._id = folder.journal, ledger(folder.path, "proposals"), id

    def locked(self) -> AbstractContextManager[None]:
        """Keeps others from changing any proposal. Take it before the store's lock, and never within it."""
        return self._ledger.locked()

    def next_number(self) -> int:
        return len(self._ledger.table(self._id)) + 1

    def infos(self) -> list[ProposalInfo]:
        """Lists the proposals, newest first."""
        return [
            ProposalInfo(**self._settled(each)["info"]) for each in reversed([*self._ledger.table(self._id).values()])
        ]

    def get(self, number: int) -> StoredProposal:
        if not (stored := self._ledger.table(self._id).get(str(number))):
            raise NotFoundError(f"{self._id} has no proposal {number}.")
        return _STORED.validate_python(self._settled(stored))

    def put(self, proposal: StoredProposal, comment: Comment | None = None) -> None:
        number = proposal.info.number
        self._ledger.write({self._id: {str(number): proposal}} | (self._adding(number, comment) if comment else {}))

    def expect(self, sequence: int, accepted: StoredProposal) -> None:
        """Notes what an open proposal becomes if the journal's entry with this number turns out to be its edit."""
        key = str(accepted.info.number)
        expected = {"expected": {"sequence": sequence, "proposal": accepted}}
        self._ledger.write({self._id: {key: self._ledger.table(self._id)[key] | expected}})

    def comments(self, number: int) -> list[Comment]:
        return [Comment(**each) for each in self._ledger.table(f"{self._id}/{number}").values()]

    def add_comment(self, number: int, comment: Comment) -> None:
        self._ledger.write(self._adding(number, comment))

    def _adding(self, number: int, comment: Comment) -> dict[str, dict[str, Any]]:
        return {f"{self._id}/{number}": {str(len(self.comments(number)) + 1): comment}}

    def _settled(self, stored: dict[str, Any]) -> dict[str, Any]:
        if (expected := stored.get("expected")) and self._is_edit_of(stored["info"]["number"], expected["sequence"]):
            accepted: dict[str, Any] = expected["proposal"]
            return accepted
        return stored

    def _is_edit_of(self, number: int, sequence: int) -> bool:
        journal = self._journal
        is_ours = journal.entry_path(sequence).exists() and journal.link(sequence).dataset == self._id
        return is_ours and journal.entry(sequence).proposal == number
