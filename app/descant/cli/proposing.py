"""Prints a proposal, and opens one for the commands that take `--propose`."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Annotated, Any

import typer

from descant.cli import output
from descant.cli.options import OutputFormat
from descant.errors import InputError

if TYPE_CHECKING:
    from descant import Store
    from descant.proposals.results import Proposal
    from descant.proposals.wording import Labeller

Propose = Annotated[
    str | None, typer.Option(metavar="TITLE", help="Open a proposal with this title, and change nothing yet.")
]


def propose(
    store: "Store",
    id: str,
    title: str,
    operations: Sequence[Mapping[str, Any]],
    format: OutputFormat,
    *,
    dry_run: bool,
    author: str | None,
    message: str | None,
    if_version: int | None,
    based_on: int | None = None,
) -> None:
    """Opens a proposal in place of a write, whose options it takes. The message becomes the description."""
    if if_version is not None or based_on is not None:
        raise InputError("A proposal is tried against the version in which it is accepted, so it cannot name one")
    made = store.proposals(id).propose(title, operations, description=message or "", author=author, dry_run=dry_run)
    say_proposal(made, format)


def say_proposal(proposal: "Proposal", format: OutputFormat, label_of: "Labeller | None" = None) -> None:
    """Prints a proposal. Given a way to name its concepts, it also lists its steps."""
    if format is OutputFormat.JSON:
        return output.say_json(proposal)
    output.say(f"{f'Proposal {proposal.number}' if proposal.number else 'Preview'}: {proposal.title}")
    output.say(f"By {', '.join(proposal.authors)}, {proposal.created}", "note")
    _say_indented(proposal.description)
    _say_effect(proposal)
    if label_of:
        _say_steps(proposal, label_of)
    for each in proposal.comments:
        output.say(f"{each.author}, {each.time}:", "note")
        _say_indented(each.text)
    output.say(_standing(proposal))
    return _say_indented(proposal.reason or "")


def _say_indented(text: str) -> None:
    """The margin keeps a line of someone's text from passing for one of the command's own."""
    output.say_lines(("plain", f"  | {line}") for line in text.splitlines())


def _say_effect(proposal: "Proposal") -> None:
    from descant.validation.findings import count
    from descant.validation.reports.text import finding_lines

    output.say_changes(proposal.diff.changes, everything=True)
    for heading, findings in (("adds", proposal.findings), ("clears", proposal.cleared)):
        if findings:
            output.say(f"It {heading} {count(len(findings), 'finding')}:")
            output.say_lines(finding_lines(findings))
    if proposal.affectedRecords:
        output.say(f"It affects the exploded searches of {count(proposal.affectedRecords, 'record')}.")


def _say_steps(proposal: "Proposal", label_of: "Labeller") -> None:
    from descant.proposals.suggestions import as_line
    from descant.proposals.wording import in_words

    steps = enumerate(proposal.operations, 1)
    output.say_lines(("plain", f"Step {step}: {as_line(in_words(each, label_of))}") for step, each in steps)


def _standing(proposal: "Proposal") -> str:
    if proposal.status != "open":
        made = f", as version {proposal.version} of {proposal.id}" if proposal.version else ""
        return f"{proposal.status.capitalize()} by {proposal.reviewer}, {proposal.closed}{made}."
    if not proposal.number:
        return "Nothing was proposed."
    if not (proposal.applies and proposal.conforms):
        return f"Open, but cannot be accepted. {proposal.problem or 'It would add violations.'}"
    return f"Open. To accept it: descant proposals accept {proposal.id} {proposal.number} --seen {proposal.fingerprint}"
