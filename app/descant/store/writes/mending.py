"""Mends many findings of a stored vocabulary in one draft, with the operations that an editor would use."""

from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from descant.errors import DescantError, NotFoundError
from descant.rdf.blank_nodes import digest
from descant.rdf.graph import Graph
from descant.rdf.terms import plain
from descant.store.folder import Folder
from descant.store.snapshots.snapshot import Snapshot
from descant.store.writes.editors import editor_for
from descant.thesaurus.editing.draft import Draft
from descant.thesaurus.editing.editor import Editor
from descant.thesaurus.editing.operations import parse_each
from descant.validation import checking
from descant.validation.checking import Observation
from descant.validation.mends import Json, Mend, Mender
from descant.validation.right_answers import Choices, Repair, without_those_by_design


@dataclass(frozen=True)
class Plan:
    """Which findings to mend: those with these `ids`, or else all the open ones of the `rules`.

    `choices` has, for some rules, the names of the mends to use, best first. Other findings get their certain mend.
    `repeats` goes on until nothing changes, since one mend can call for another. `despite_design` also removes the
    redundant links that seem to be meant.
    """

    rules: Sequence[str]
    ids: Sequence[str]
    choices: Mapping[str, Sequence[str]]
    repeats: bool = False
    despite_design: bool = False

    @classmethod
    def to_fix(cls, asked: Choices) -> "Plan":
        """Returns the plan that makes the repairs which `fix` makes in a file."""
        choices = {}
        if asked.declare_tops:
            choices["orphan"] = [f"top:{plain(asked.scheme)}", "top"] if asked.scheme else ["top"]
        if asked.language:
            choices["language-tag-missing"] = [f"tag:{asked.language}"]
        return cls(asked.rules, [], choices, repeats=True, despite_design=asked.all_redundant)


class Mended(NamedTuple):
    """What was done and by which operations, and the findings that were left, with the reasons."""

    made: list[Repair]
    left: list[Repair]
    operations: list[Json]


def id_of(observation: Observation) -> str:
    """Returns a finding's id: its rule, and a digest of the terms that it is about."""
    evidence = observation.evidence
    return f"{observation.finding.rule}.{digest({f'{evidence.focus} {evidence.value}'})[:10]}"


def rule_in(finding: str) -> str:
    return finding.rpartition(".")[0]


def observe(
    snapshot: Snapshot, id: str, entailed: Graph, only: Container[str] | None = None, lang: str | None = None
) -> list[Observation]:
    """Validates all or part of a vocabulary under its own settings, and returns the findings worst first."""
    dataset = snapshot.vocabulary(id)
    found = checking.check(entailed, dataset.base.settings.validation, only=only, lang=lang or dataset.default_language)
    return checking.in_order(found)


def named(observed: Iterable[Observation], ids: Sequence[str]) -> list[Observation]:
    """Returns the findings with these ids, and raises if one of them is no longer found."""
    wanted = set(ids)
    found = [each for each in observed if id_of(each) in wanted]
    if missing := wanted - set(map(id_of, found)):
        raise NotFoundError(f"There is no finding {min(missing)!r}. Someone may have mended it.")
    return found


def carry_out(
    folder: Folder,
    snapshot: Snapshot,
    id: str,
    draft: Draft,
    plan: Plan,
    languages: list[str],
    dismissed: Container[str],
) -> Mended:
    """Mends the findings in the draft."""
    editor, stored = editor_for(folder, snapshot, id, draft), snapshot.indexes[id].graph(entailed=True)
    asked = [choice for each in plan.choices.values() for choice in each]
    mender = Mender(snapshot.thesauri[id], draft, languages, asked, plan.despite_design)
    made: list[Repair] = []
    operations: list[Json] = []
    while True:
        was, now = draft.changed_graphs()
        observed = observe(snapshot, id, stored.minus(was).plus(now), set(plan.rules))
        observed = named(observed, plan.ids) if plan.ids else [o for o in observed if id_of(o) not in dismissed]
        observed, left = (
            (observed, []) if plan.despite_design or not plan.repeats else without_those_by_design(observed)
        )
        state = set(draft.added), set(draft.removed)
        # A finding that has mends now, and none when its turn comes, has been mended along with another.
        for each, had_mends in [(each, bool(mender.of(each))) for each in observed]:
            if (mends := mender.of(each)) or not had_mends:
                applied, message = _mend(editor, each, mends, plan.choices.get(each.finding.rule))
                operations += applied
                (made if applied else left).append(Repair(each.finding.rule, each.finding.focus, message, None, None))
        if not plan.repeats or state == (draft.added, draft.removed):
            editor.finish()
            return Mended(made, left, operations)


def _mend(
    editor: Editor, observation: Observation, mends: list[Mend], choices: Sequence[str] | None
) -> tuple[list[Json], str]:
    """Makes the chosen or the certain mend. Returns its operations, or none if there is no such mend, and a message."""
    fitting = (m for c in choices for m in mends if m.choice == c) if choices else (m for m in mends if m.certain)
    if not (mend := next(fitting, None)):
        listed = ", ".join(each.choice for each in mends)
        return [], f"{observation.finding.message} {f'Choose: {listed}.' if mends else 'Edit it by hand.'}"
    try:
        for operation in parse_each(mend.operations):
            editor.apply_one(operation)
    except DescantError as error:
        raise type(error)(f"Nothing was mended, because this failed: {mend.label}. {error}", **error.details) from error
    return mend.operations, f"{mend.label}."
