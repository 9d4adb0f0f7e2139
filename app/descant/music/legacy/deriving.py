"""Decides which 382 fields a MARC record gets, and reports what is left for a cataloguer."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

from descant.formats.marc_record import Field, MarcRecord
from descant.music.legacy import from_marc, from_notes
from descant.music.legacy.field_382 import field_for
from descant.music.legacy.reconciling import Work, reconcile
from descant.music.legacy.statements import Statement
from descant.music.legacy.terms import Terms

# Statements are compared in pairs, so a record with more than this many is left to a cataloguer.
_MOST_STATEMENTS = 300


@dataclass
class AddedField:
    """A 382 that was added, with the fields that it came from. In a binary file, `line` is the record's number."""

    record: str
    line: int
    title: str
    field: str
    sources: list[str]

    def __str__(self) -> str:
        return f"{self.field}  (from {'; '.join(self.sources)})"


@dataclass
class Question:
    """Something that a cataloguer must decide. `field` is null if the reason concerns the whole record."""

    record: str
    line: int
    title: str
    field: str | None
    reason: str

    def __str__(self) -> str:
        return f"{self.field}: {self.reason}" if self.field else self.reason


@dataclass
class DerivationReport:
    """What happened to a file's records.

    Each record is counted once: as `changed`, as `stated` if it had a 382, as `undecided`, or as `notMusic`. A record
    has `questions` beside its derived fields if only some of its works were certain, on a later run too.
    """

    format: Literal["marc", "marcxml", "mrk"]
    records: int = 0
    changed: int = 0
    stated: int = 0
    undecided: int = 0
    notMusic: int = 0
    added: list[AddedField] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)

    @property
    def summary(self) -> str:
        return (
            f"{self.records:,} record{'s' * (self.records != 1)}: {self.changed:,} given a 382, "
            f"{self.stated:,} had one, {self.undecided:,} left for a cataloguer, {self.notMusic:,} not music."
        )


@dataclass
class Derivation:
    """The records in the format in which they came, and the report on them."""

    content: bytes
    report: DerivationReport


class Outcome:
    """The fields to add to one record, each with its sources, and the questions as pairs of a field and a reason."""

    def __init__(self, record: MarcRecord, terms: Terms) -> None:
        self._record = record
        self.added: dict[Field, list[str]] = {}
        self.questions: list[tuple[str | None, str]] = []
        if record.fault:
            self.questions.append((None, f"{record.fault}. It was copied as it is."))
        elif not record.is_authority:
            self._decide(from_marc.statements(record, terms), terms)
            if record.all("382"):
                self._keep_only_open_questions()

    def _keep_only_open_questions(self) -> None:
        """Adds nothing to a record that has a 382. If an earlier run wrote all of them, its questions are still open.

        Any other 382 is a cataloguer's, and is taken as the answer.
        """
        derived = [added.values("abnep") for added in self.added]
        if not all(given.values("abnep") in derived for given in self._record.all("382")):
            self.questions.clear()
        self.added.clear()

    def _decide(self, statements: list[Statement], terms: Terms) -> None:
        if len(statements) > _MOST_STATEMENTS:
            self.questions.append((None, f"More than {_MOST_STATEMENTS} fields give a medium."))
            return
        if not statements and self._record.leader[6:7] != "g" and from_marc.is_music(self._record):
            self.questions.append((None, "No subject heading in LCSH, title or 048 gives a medium."))
        from_notes.add_doubts(statements, self._record, terms)
        is_one_work = from_marc.is_one_work(self._record)
        works = reconcile(statements, is_one_work)
        for work in works:
            if work.is_certain:
                # Among several works, a more exact field may be true of only one of those that share a heading.
                performers = work.most_exact if is_one_work and len(works) == 1 else work.best.performers
                sources = self.added.setdefault(field_for(performers), [])
                sources += dict.fromkeys(each.source for each in work.statements if each.performers)
            else:
                self.questions.append((work.best.source, " ".join(dict.fromkeys(_reasons(work)))))

    def withdraw(self, reason: str) -> None:
        """Takes the fields back, because the record cannot hold them."""
        self.added.clear()
        self.questions.append((None, reason))

    def count_in(self, report: DerivationReport) -> None:
        """Adds the record to the report's totals, with its new fields and its questions."""
        record = self._record
        if self.added:
            report.changed += 1
        elif record.all("382") and not record.fault:
            report.stated += 1
        elif self.questions:
            report.undecided += 1
        else:
            report.notMusic += 1
        title = " ".join(each.text("a") for each in record.all("245")).strip(" /:;=,.")
        place = (record.control("001").strip(), record.line, title)
        for added, sources in self.added.items():
            text = " ".join(f"${code} {value}" for code, value in added.subfields)
            report.added.append(AddedField(*place, f"382 {added.indicators} {text}", sources))
        report.questions += [Question(*place, about, reason) for about, reason in self.questions]


def _reasons(work: Work) -> Iterator[str]:
    yield from work.best.doubts
    yield from (f"It does not agree with {other.source}." for other in work.conflicts)
