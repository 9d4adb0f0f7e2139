"""Checks each music field of some files, and gathers the findings into a report."""

from collections import Counter
from collections.abc import Iterable, Iterator

from descant import deadlines
from descant.api.music_checks.lists import read_list
from descant.api.music_checks.report import FieldFinding, MusicCheck, Unjudged
from descant.errors import InputError
from descant.formats import marc
from descant.formats.notices import Notice
from descant.formats.sources import Source
from descant.music.checking import field_382, subjects, titles
from descant.music.checking.entries import Entry, entries_of
from descant.music.checking.outcomes import REASONS, RULES, NoVerdict, Outcome, Problem, marked
from descant.music.headings.cataloguer import Cataloguer
from descant.validation.findings import SEVERITIES, Counts, count


class Checker:
    """Collects the outcomes of one check. `has_lcmpt` is false if the thesaurus of media is only the sample."""

    def __init__(self, cataloguer: Cataloguer, has_lcmpt: bool) -> None:
        self._cataloguer, self._media, self._has_lcmpt = cataloguer, cataloguer.lexicon.media, has_lcmpt
        self._files: list[str] = []
        self._notices: list[Notice] = []
        self._findings: list[FieldFinding] = []
        self._unjudged: list[Unjudged] = []
        self._records = self._checked = 0

    def check(self, source: Source, column: str | None = None) -> None:
        self._files.append(source.name)
        entries: Iterable[Entry]
        if marc.is_marc(source):
            entries = self._marc_entries(source)
        elif not (entries := list(read_list(source, column, self._media, self._notices))):
            raise InputError(f"{source.name} has no MARC records and no headings")
        for entry in entries:
            deadlines.check_time()
            self._note(source.name, entry, self._judge(entry))

    def report(self) -> MusicCheck:
        findings = sorted(self._findings, key=lambda finding: (SEVERITIES.index(finding.severity), finding.rule))
        counts = Counts.of(findings)
        return MusicCheck(
            conforms=not counts.violation,
            profile="music",
            files=self._files,
            concepts=0,
            records=self._records,
            counts=counts,
            baselined=0,
            findings=findings,
            summaries=list(self._summaries()),
            checked=self._checked,
            unjudged=self._unjudged,
        )

    def _marc_entries(self, source: Source) -> Iterator[Entry]:
        number = 0
        for number, record in enumerate(marc.records(source, self._notices), 1):
            name = record.control("001").strip() or f"no. {number}"
            if record.fault:
                says = f"{record.fault}."
                self._findings.append(
                    FieldFinding(
                        "record-unreadable", "violation", name, None, says, source.name, record.line, None, problem=says
                    )
                )
            else:
                self._records += 1
                yield from entries_of(record, name)
        if not number:
            raise InputError(f"{source.name} has no MARC records")

    def _judge(self, entry: Entry) -> Outcome:
        if entry.kind == "subject":
            return subjects.check(entry, self._cataloguer)
        if entry.kind == "medium":
            return field_382.check(entry.field, self._media, self._has_lcmpt)
        return titles.check(entry, self._media)

    def _note(self, file: str, entry: Entry, outcome: Outcome) -> None:
        field = entry.field
        value = field.data or marked(field.subfields)
        if isinstance(outcome, NoVerdict):
            reason = "no-lcmpt" if outcome.reason == "unknown-medium" and not self._has_lcmpt else outcome.reason
            skipped = Unjudged(reason, outcome.detail, file, field.line, entry.record, field.tag or None, value)
            self._unjudged.append(skipped)
        else:
            self._checked += 1
            self._findings += (_finding(file, entry, value, problem) for problem in outcome)

    def _summaries(self) -> Iterator[str]:
        yield from dict.fromkeys(f"{notice.file}: {notice.message}" for notice in self._notices)
        yield f"Checked {self._checked:,} of {count(self._checked + len(self._unjudged), 'field')}."
        for reason, number in Counter(each.reason for each in self._unjudged).most_common():
            yield f"Not judged: {number:,} {REASONS[reason]} ({reason})."
        if not self._has_lcmpt:
            yield "LCMPT is not loaded, so media were looked up in a small sample of instruments and voices."
        if not self._cataloguer.lcsh.thesauri:
            yield "No LCSH is loaded, so subject headings were checked for their form, and not looked up."


def _finding(file: str, entry: Entry, value: str, problem: Problem) -> FieldFinding:
    field = entry.field
    where = " ".join(filter(None, (entry.record and f"Record {entry.record},", field.tag, f'"{value}"')))
    return FieldFinding(
        problem.rule,
        RULES[problem.rule].severity,
        entry.record,
        value,
        f"{where}: {problem.message}",
        file,
        field.line,
        problem.clause,
        field.tag or None,
        marked(problem.correction) if problem.correction else None,
        problem.message,
    )
