"""Proposals, edits and reverts in a seeded random order lose no change and let no violation in."""

import random
from collections import Counter

import pytest

from descant import ConflictError, InputError, NotFoundError, RefusedError
from support import EX, thesaurus

NAMES = "bcde"
REFUSALS = (ConflictError, InputError, NotFoundError, RefusedError)


def operation(rng):
    """There are so few concepts and words that these often clash: cycles, repeated labels, concepts that are gone."""
    one, other = (EX + name for name in rng.sample(NAMES, 2))
    word = f"word {rng.randrange(4)}"
    return rng.choice(
        [
            {"op": "create", "prefLabel": word, "broader": one},
            {"op": "addLabel", "uri": one, "text": word},
            {"op": "setNote", "uri": one, "text": word},
            *[{"op": "setLabel", "uri": one, "prefLabel": word}] * 2,
            *[{"op": "move", "uri": one, "to": other}] * 3,
            {"op": "addLink", "uri": one, "relation": rng.choice(["related", "broader"]), "target": other},
            {"op": "delete", "uri": one} if rng.random() < 0.3 else {"op": "addNote", "uri": one, "text": word},
        ]
    )


class Team:
    """Takes steps at random, and keeps its own account of what the vocabulary must then say."""

    def __init__(self, store, seed):
        store.load("v", thesaurus("top a; " + ";".join(f"{name} BT a" for name in NAMES)))
        self.store, self.proposals, self.rng = store, store.proposals("v"), random.Random(seed)
        self.triples = self.stored()
        self.changes = {}  # What each version added and removed.
        self.looked_at = {}  # Each open proposal as its reviewer saw it, with what it would then have changed.
        self.accepted = {}
        self.written_by = {}  # The last edit or proposal to add or remove each triple, unless it has been reverted.

    def stored(self):
        return set(self.store.export("v", "ntriples").decode().splitlines())

    def preview(self, operations):
        result = self.store.edit("v", operations, dry_run=True)
        return set(result.added), set(result.removed)

    def expect(self, version, added, removed):
        self.written_by |= dict.fromkeys(added | removed, version)
        self.changes[version], self.triples = (added, removed), self.triples - removed | added

    def look(self, proposal):
        self.looked_at[proposal.number] = proposal, self.preview(proposal.operations)

    def edit(self):
        change = self.preview(operations := [operation(self.rng)])
        if (result := self.store.edit("v", operations)).written:
            self.expect(result.version, *change)

    def propose(self):
        self.look(self.proposals.propose("A change", [operation(self.rng)], author="ann"))

    def add(self):
        # The reviewer does not see this, unless they look again.
        self.proposals.add(self.open_number(), [operation(self.rng)], author="ann")

    def look_again(self):
        self.look(self.proposals.get(self.open_number()))

    def accept(self):
        seen, change = self.looked_at[number := self.open_number()]
        self.accepted[number] = self.proposals.accept(number, seen=seen.fingerprint, author="bo").version
        del self.looked_at[number]
        self.expect(self.accepted[number], *change)

    def decline(self):
        del self.looked_at[self.proposals.decline(self.open_number(), "No", author="bo").number]

    def revert(self):
        version = self.rng.choice([*self.changes] or [0])
        if (result := self.store.revert("v", version)).written:
            added, removed = self.changes[version]
            back, gone = removed - self.triples, added & self.triples
            assert all(self.written_by.get(triple, 0) <= version for triple in back | gone), "a later change was lost"
            self.expect(result.version, back, gone)
            self.written_by |= dict.fromkeys(back | gone, 0)

    def open_number(self):
        if not self.looked_at:
            self.propose()
        return self.rng.choice([*self.looked_at])


@pytest.mark.slow
def test_no_change_is_lost_and_no_violation_let_in(store):
    team, outcomes, steps = Team(store, seed=3), Counter(), 60
    choices = [*["edit", "propose", "accept", "accept", "revert"] * 2, "add", "look_again", "decline"]
    for step in (team.rng.choice(choices) for _ in range(steps)):
        before = team.triples
        try:
            getattr(team, step)()
            outcomes[step] += 1
        except REFUSALS:
            outcomes[f"{step} refused"] += 1
        assert team.stored() == team.triples, (step, outcomes)
        assert team.triples == before or store.vocabulary("v").validate().conforms, (step, outcomes)

    store.rebuild()
    history = store.history("v").versions
    assert team.stored() == team.triples and len(history) == 1 + len(team.changes)
    assert sorted((each.proposal, each.version) for each in history if each.proposal) == sorted(team.accepted.items())
    statuses = {each.number: each.status for each in team.proposals.list(limit=steps).proposals}
    assert {number for number, status in statuses.items() if status == "accepted"} == team.accepted.keys()
    assert {number for number, status in statuses.items() if status == "open"} == team.looked_at.keys()
    assert {"edit", "accept", "revert"} <= outcomes.keys()
    assert {"edit refused", "accept refused", "revert refused"} <= outcomes.keys()
