"""The RDA rules that a result can cite, and the trace of how they were applied."""

from dataclasses import dataclass, field
from enum import StrEnum


class Rule(StrEnum):
    NOT_DISTINCTIVE = "6.28.1.9 title that is not distinctive"
    MEDIUM = "6.28.1.9.1 medium of performance"
    TERM = "6.15 term for the medium"
    ORDER = "6.28.1.9.1 order of the medium"
    SOLOISTS = "6.28.1.9.1 soloists before the accompanying ensemble"
    IMPLIED = "6.28.1.9.1(a)(i) medium implied by the title"
    VARIOUS_MEDIA = "6.28.1.9.1(a)(ii) set for different media"
    NOT_INDICATED = "6.28.1.9.1(a)(iii) medium not indicated by the composer"
    NOT_SUCCINCT = "6.28.1.9.1(a)(iv) medium not succinct"
    PARTS = "6.28.1.9.1(b) number of parts"
    PERCUSSION = "6.28.1.9.1(c) no number for percussion"
    PITCH_AND_RANGE = "6.28.1.9.1(d) no pitch or range"
    DOUBLING = "6.28.1.9.1(e) no alternative or doubling instrument"
    ENSEMBLE = "6.28.1.9.1(f) accompanying ensemble of one to a part"
    CHORUS = "6.28.1.9.1(g) no solo voices with a chorus"
    ACCOMPANIMENT = "6.28.1.9.1 accompaniment of songs"
    UNACCOMPANIED = "6.28.1.9.1 unaccompanied vocal work"
    NUMBER = "6.28.1.9.2 numeric designation"
    SERIAL = "6.28.1.9.2 LC-PCC PS serial number"
    KEY = "6.28.1.9.3 key"
    INSUFFICIENT = "6.28.1.9 medium, number and key insufficient"
    DISTINCTIVE = "6.28.1.10 distinctive title"
    CONFLICT = "6.28.1.11 additions to resolve a conflict"
    COMPILATION = "6.28.1.11 compilation"
    PUNCTUATION = "punctuation of access points"
    CODING = "MARC 21 subfield coding"


@dataclass
class Departure:
    """A way in which what was given differs from what a rule prescribes. `aacr2` is set if AACR2 allowed it."""

    rule: str
    message: str
    aacr2: bool = False


@dataclass
class Trace:
    """Collects the rules applied, the changes made, and the notes and questions for the cataloguer."""

    rules: list[Rule] = field(default_factory=list)
    changes: list[Departure] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    questions: list[str] = field(default_factory=list)

    def change(self, rule: Rule, message: str, aacr2: bool = False) -> None:
        """Records that a rule changed what was given. Building reports it as a note, and checking as a departure."""
        self.rules.append(rule)
        self.changes.append(Departure(rule.value, message, aacr2))

    def include(self, other: "Trace") -> None:
        self.rules += other.rules
        self.changes += other.changes
        self.notes += other.notes
        self.questions += other.questions
