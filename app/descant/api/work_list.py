"""A stored vocabulary's findings as a list of work: finding, mending and dismissing them."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from functools import partial
from threading import Lock
from typing import Literal, get_args

from cachetools import LRUCache

from descant import limits
from descant.api.arguments import author_or_user, page_end
from descant.api.drafting import Drafting
from descant.api.editing import amend
from descant.api.results import EditResult
from descant.errors import InputError, LimitError, NotFoundError
from descant.formats.tables import write_csv
from descant.rdf.graph import bulk_work
from descant.rdf.terms import resource, storable
from descant.store.folder import Folder
from descant.store.journal.entries import now
from descant.store.ledgers.tables import ledger
from descant.store.snapshots import triplestore
from descant.store.snapshots.snapshot import Snapshot
from descant.store.writes import mending
from descant.store.writes.mending import Plan, id_of, observe, rule_in
from descant.thesaurus import lookup
from descant.thesaurus.editing import clashes
from descant.thesaurus.editing.draft import Draft
from descant.thesaurus.labels import fold
from descant.validation import neighbourhood
from descant.validation.catalogue import catalogue
from descant.validation.checking import Observation
from descant.validation.findings import SEVERITIES, Counts, Finding, Severity
from descant.validation.mends import Json, Mend, Mender
from descant.validation.reports.floods import digest
from descant.validation.right_answers import Choices, Repair, is_by_design

Status = Literal["open", "dismissed", "all"]

_HEADINGS = (
    *("ID", "Severity", "Rule", "Concept", "URI", "Value", "Message", "Source", "Mends"),
    *("Dismissed by", "Dismissed at", "Reason"),
)
_FINDINGS_CACHED = 200_000
# Turning a page must not validate the vocabulary again. A version is known by the digest of its journal entry.
_observed: LRUCache[tuple[str, str], list[Observation]] = LRUCache(_FINDINGS_CACHED, lambda found: 1 + len(found))
_cache_lock = Lock()


@dataclass
class Dismissal:
    """Who set a finding aside, when, and why."""

    reason: str
    author: str
    time: str


@dataclass
class Task:
    """One finding, with the ways to mend it. Its `id` stays the same for as long as the same thing is wrong."""

    id: str
    rule: str
    severity: Severity
    focus: str
    prefLabel: str | None
    value: str | None
    message: str
    clause: str | None
    mends: list[Mend]
    dismissal: Dismissal | None


@dataclass
class RuleCount:
    """How many findings a rule has. `notes` says what many of them have in common."""

    rule: str
    severity: Severity
    open: int
    dismissed: int
    notes: list[str]


@dataclass
class Tasks:
    """A page of the findings that pass the filters, worst first. Within a rule, those that seem meant come last.

    `counts` has the open findings, `dismissed` the others, and `rules` both. No filter but `concept` narrows them.
    """

    id: str
    version: int
    total: int
    truncated: bool
    counts: Counts
    dismissed: int
    rules: list[RuleCount]
    findings: list[Task]

    def as_csv(self) -> bytes:
        return write_csv([_HEADINGS, *map(_as_row, self.findings)])


@dataclass
class MendResult(EditResult):
    """The outcome of mending. `made` lists the mends, and `left` the findings that need a person to choose."""

    made: list[Repair]
    left: list[Repair]


class WorkList:
    """The findings of one vocabulary. A dismissal changes this list alone: validation and the gate take no notice."""

    def __init__(self, folder: Folder, id: str) -> None:
        self.id = folder.current().vocabulary(id).id
        self._folder, self._ledger = folder, ledger(folder.path, "dismissals")

    @bulk_work()
    def findings(
        self,
        *,
        rule: str | None = None,
        severity: str | None = None,
        text: str | None = None,
        concept: str | None = None,
        status: str = "open",
        limit: int | None = limits.SEARCH_PAGE,
        offset: int = 0,
        lang: str | None = None,
    ) -> Tasks:
        """Returns a page of findings. `text` is sought in their messages, and `status` is open, dismissed or all.

        With `concept`, only its surroundings are validated, so the rules that judge the whole vocabulary are left out.
        Concepts are named in `lang`, or else in the default language.
        """
        snapshot, end = self._folder.current(), page_end(limit, offset)
        self._check_filters(snapshot, rule, severity, status)
        lang = lang or snapshot.thesauri[self.id].default_language
        observed = self._about(snapshot, concept, lang) if concept else self._all(snapshot, lang)
        dismissed = self._ledger.table(self.id)
        marked = [(each, bool(dismissed) and id_of(each) in dismissed) for each in observed]
        chosen = [
            each
            for each, is_dismissed in marked
            if rule in (None, each.finding.rule) and severity in (None, each.finding.severity)
            if status in ("all", "dismissed" if is_dismissed else "open")
            if not text or fold(text) in fold(f"{each.finding.message} {each.finding.focus}")
        ]
        chosen.sort(key=_urgency)
        rules = _count_by_rule(marked)
        return Tasks(
            id=self.id,
            version=snapshot.vocabulary(self.id).version,
            total=len(chosen),
            truncated=end is not None and end < len(chosen),
            counts=Counts.of(each.finding for each, is_dismissed in marked if not is_dismissed),
            dismissed=sum(each.dismissed for each in rules),
            rules=rules,
            findings=self._tasks(snapshot, chosen[offset:end], lang),
        )

    def dismiss(self, finding: str, reason: str, *, author: str | None = None) -> Task:
        """Sets a finding aside, until it is reopened. If it is mended and later comes back, it is still dismissed."""
        if not reason.strip():
            raise InputError("Say why the finding is dismissed")
        if len(reason) > limits.TERM_CHARACTERS:
            raise LimitError(f"A reason has at most {limits.TERM_CHARACTERS:,} characters")
        snapshot = self._folder.current()
        graph = snapshot.indexes[self.id].graph(entailed=True)
        found = mending.named(observe(snapshot, self.id, graph, {rule_in(finding)}), [finding])
        dismissal = Dismissal(storable(reason.strip()), author_or_user(author), now())
        self._ledger.write({self.id: {finding: asdict(dismissal)}})
        return self._tasks(snapshot, found)[0]

    def reopen(self, finding: str) -> Dismissal:
        """Takes a finding's dismissal back, and returns it."""
        if not (stored := self._ledger.table(self.id).get(finding)):
            raise NotFoundError(f"No finding {finding!r} of {self.id} is dismissed")
        self._ledger.write({self.id: {finding: None}})
        return Dismissal(**stored)

    @bulk_work()
    def mend(
        self,
        findings: Iterable[str] = (),
        *,
        rule: str | None = None,
        choice: str | None = None,
        dry_run: bool = False,
        author: str | None = None,
        message: str | None = None,
        if_version: int | None = None,
    ) -> MendResult:
        """Mends the findings with these ids, or all the open ones of a rule, as one version.

        Each gets its certain mend, or with `choice` the mend of that name. One that has no such mend is `left`.
        """
        plan = self._plan(findings, rule, choice)
        return self._carry_out(plan, dry_run, author, message or f"Mend {', '.join(plan.rules)}", if_version)

    @bulk_work()
    def operations_to_mend(
        self, findings: Iterable[str] = (), *, rule: str | None = None, choice: str | None = None
    ) -> list[Json]:
        """Returns the operations that `mend` would carry out, so that they can be proposed instead."""
        return self._operations_of(self._plan(findings, rule, choice))

    @bulk_work()
    def fix(
        self,
        *,
        declare_tops: bool = False,
        scheme: str | None = None,
        language: str | None = None,
        all_redundant: bool = False,
        dry_run: bool = False,
        author: str | None = None,
        message: str | None = None,
        if_version: int | None = None,
    ) -> MendResult:
        """Makes the repairs that `descant.fix` would make in a file, as one version. Dismissed findings are left."""
        plan = Plan.to_fix(Choices.checked(declare_tops, scheme, language, all_redundant))
        return self._carry_out(plan, dry_run, author, message or "Fix what has one right answer", if_version)

    @bulk_work()
    def operations_to_fix(
        self,
        *,
        declare_tops: bool = False,
        scheme: str | None = None,
        language: str | None = None,
        all_redundant: bool = False,
    ) -> list[Json]:
        """Returns the operations that `fix` would carry out, so that they can be proposed instead."""
        return self._operations_of(Plan.to_fix(Choices.checked(declare_tops, scheme, language, all_redundant)))

    def _operations_of(self, plan: Plan) -> list[Json]:
        snapshot = self._folder.current()
        return self._mend_in(snapshot, snapshot.draft(self.id), plan).operations

    def _plan(self, findings: Iterable[str], rule: str | None, choice: str | None) -> Plan:
        ids = [findings] if isinstance(findings, str) else list(findings)
        if bool(ids) == bool(rule):
            raise InputError("Name the findings to mend, or else a rule")
        self._check_filters(self._folder.current(), rule, None, "open")
        rules = [rule] if rule else list(dict.fromkeys(map(rule_in, ids)))
        return Plan(rules, ids, {each: [choice] for each in rules if choice})

    def _check_filters(self, snapshot: Snapshot, rule: str | None, severity: str | None, status: str) -> None:
        settings = snapshot.vocabulary(self.id).base.settings.validation
        if rule and rule not in catalogue().rules and rule not in settings.own_rules():
            raise InputError(f"There is no rule {rule!r}. `descant rules` lists them.")
        if severity not in (None, *SEVERITIES):
            raise InputError(f"severity is {', '.join(SEVERITIES)}, not {severity!r}")
        if status not in get_args(Status):
            raise InputError(f"status is open, dismissed or all, not {status!r}")

    def _all(self, snapshot: Snapshot, lang: str) -> list[Observation]:
        key = self._folder.journal.link(self._folder.sequences(snapshot, self.id)[-1]).digest, lang
        with _cache_lock:
            observed = _observed.get(key)
        if observed is None:
            observed = observe(snapshot, self.id, snapshot.indexes[self.id].graph(entailed=True), lang=lang)
            if len(observed) < _FINDINGS_CACHED:
                with _cache_lock:
                    _observed[key] = observed
        return observed

    def _about(self, snapshot: Snapshot, concept: str, lang: str) -> list[Observation]:
        """Returns the findings that have a concept as their focus, or at the other end of a link."""
        node = resource(lookup.find_one(snapshot.thesauri[self.id], concept))
        settings = snapshot.vocabulary(self.id).base.settings.validation
        rules = {rule for rule in settings.active() if catalogue().reach(rule) != "vocabulary"} | settings.own_rules()
        if settings.shapes:
            observed = [each for each in self._all(snapshot, lang) if each.finding.rule in rules]
        else:
            subjects = partial(triplestore.subjects, snapshot.database, self.id)
            observed = observe(
                snapshot, self.id, neighbourhood.around(snapshot.indexes[self.id], node, subjects), rules, lang
            )
        return [each for each in observed if node in (each.evidence.focus, each.evidence.value)]

    def _tasks(self, snapshot: Snapshot, observed: list[Observation], lang: str | None = None) -> list[Task]:
        present, thesaurus = snapshot.draft(self.id), snapshot.thesauri[self.id]
        lang, dismissed = lang or thesaurus.default_language, self._ledger.table(self.id)
        mender = Mender(thesaurus, present, Drafting(snapshot, self.id).languages, lang=lang)
        tasks = []
        for each in observed:
            id, f, focus = id_of(each), each.finding, each.evidence.focus
            name = clashes.name_of([present], focus, lang) if focus else None
            dismissal = Dismissal(**dismissed[id]) if id in dismissed else None
            tasks.append(
                Task(id, f.rule, f.severity, f.focus, name, f.value, f.message, f.clause, mender.of(each), dismissal)
            )
        return tasks

    def _carry_out(
        self, plan: Plan, dry_run: bool, author: str | None, message: str, if_version: int | None
    ) -> MendResult:
        made: list[Repair] = []
        left: list[Repair] = []

        def change(snapshot: Snapshot, draft: Draft) -> list[str]:
            made[:], left[:], _ = self._mend_in(snapshot, draft, plan)
            return []

        result = amend(self._folder, self.id, change, dry_run, author, message, if_version)
        return MendResult(**vars(result), made=made, left=left)

    def _mend_in(self, snapshot: Snapshot, draft: Draft, plan: Plan) -> mending.Mended:
        languages, dismissed = Drafting(snapshot, self.id).languages, self._ledger.table(self.id)
        return mending.carry_out(self._folder, snapshot, self.id, draft, plan, languages, dismissed)


def _urgency(observation: Observation) -> tuple[int, str, bool]:
    finding = observation.finding
    return SEVERITIES.index(finding.severity), finding.rule, is_by_design(finding)


def _count_by_rule(marked: list[tuple[Observation, bool]]) -> list[RuleCount]:
    """Counts the findings of each rule and severity. Each comes with whether it is dismissed."""
    groups: dict[tuple[str, Severity], tuple[list[Finding], list[Finding]]] = {}
    for each, is_dismissed in marked:
        groups.setdefault((each.finding.rule, each.finding.severity), ([], []))[is_dismissed].append(each.finding)
    return [
        RuleCount(*key, len(still_open), len(dismissed), digest(still_open).notes if still_open else [])
        for key, (still_open, dismissed) in groups.items()
    ]


def _as_row(task: Task) -> list[str]:
    about = [task.prefLabel or "", task.focus, task.value or "", task.message, task.clause or ""]
    dismissal = [task.dismissal.author, task.dismissal.time, task.dismissal.reason] if task.dismissal else [""] * 3
    return [task.id, task.severity, task.rule, *about, "\n".join(mend.label for mend in task.mends), *dismissal]
