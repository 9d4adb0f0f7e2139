"""The commands under `descant proposals`, which make, discuss and review changes before they are live."""

from typing import TYPE_CHECKING, Annotated

import typer

from descant import limits
from descant.cli import editing, options, output
from descant.cli.options import OutputFormat
from descant.errors import ConflictError

if TYPE_CHECKING:
    from descant.proposals.results import Proposal

commands = typer.Typer()

Number = Annotated[int, typer.Argument(metavar="NUMBER", help="The proposal.")]
Batch = Annotated[str, typer.Argument(metavar="OPERATIONS", help="As for `descant edit`: a JSON file, - or the JSON.")]


@commands.command("list")
def list_proposals(
    id: options.Id,
    status: Annotated[str | None, typer.Option(help="open, accepted, declined or withdrawn. By default, any.")] = None,
    limit: options.Limit = limits.SEARCH_PAGE,
    offset: options.Offset = 0,
    format: options.Format = OutputFormat.TEXT,
    store: options.StorePath = None,
) -> None:
    """List a vocabulary's proposals, newest first."""
    found = options.open_store(store).proposals(id).list(status=status, limit=limit, offset=offset)
    rows = [(each.number, each.status, each.created, each.proposer, each.title) for each in found.proposals]
    output.say_result(format, found, rows)
    if format is OutputFormat.TEXT and (len(rows) < found.total or not rows):
        output.say(f"{len(rows):,} of {found.total:,} shown." if found.total else "There are none.", "note")


@commands.command()
def show(
    id: options.Id, number: Number, format: options.Format = OutputFormat.TEXT, store: options.StorePath = None
) -> None:
    """Show a proposal, its comments, and what it would do to the vocabulary as it is now."""
    _say(options.open_store(store).proposals(id).get(number), format)


@commands.command()
def new(
    id: options.Id,
    batch: Batch,
    title: Annotated[str, typer.Option(help="What it does, in a line. The history shows it.")],
    description: Annotated[str, typer.Option(help="Why, for the reviewer.")] = "",
    dry_run: options.DryRun = False,
    author: options.Author = None,
    format: options.Format = OutputFormat.TEXT,
    store: options.StorePath = None,
) -> None:
    """Propose a batch of operations. Nothing changes until it is accepted."""
    body, proposals = editing.read_batch(batch), options.open_store(store).proposals(id)
    dry_run = dry_run or bool(body.get("dry_run"))
    _say(proposals.propose(title, body["operations"], description=description, author=author, dry_run=dry_run), format)


@commands.command()
def add(
    id: options.Id,
    number: Number,
    batch: Batch,
    replacing: Annotated[bool, typer.Option("--replacing", help="Put these in place of its operations.")] = False,
    author: options.Author = None,
    format: options.Format = OutputFormat.TEXT,
    store: options.StorePath = None,
) -> None:
    """Add operations to an open proposal."""
    operations = editing.read_batch(batch)["operations"]
    _say(options.open_store(store).proposals(id).add(number, operations, replacing=replacing, author=author), format)


@commands.command()
def comment(
    id: options.Id,
    number: Number,
    text: Annotated[str, typer.Argument(metavar="TEXT", help="What you have to say.")],
    author: options.Author = None,
    format: options.Format = OutputFormat.TEXT,
    store: options.StorePath = None,
) -> None:
    """Comment on a proposal."""
    _say(options.open_store(store).proposals(id).comment(number, text, author=author), format)


@commands.command()
def accept(
    id: options.Id,
    number: Number,
    seen: Annotated[str | None, typer.Option(help="The fingerprint that you reviewed. By default, its first.")] = None,
    author: options.Author = None,
    format: options.Format = OutputFormat.TEXT,
    store: options.StorePath = None,
) -> None:
    """Make a proposal live, if it adds no violation and still does what you saw."""
    try:
        _say(options.open_store(store).proposals(id).accept(number, seen=seen, author=author), format)
    except ConflictError as error:
        if "fingerprint" in error.details:
            error.add_note(f"`descant proposals show {id} {number}` shows it, with the value for --seen.")
        raise


@commands.command()
def decline(
    id: options.Id,
    number: Number,
    reason: Annotated[str, typer.Option(help="Why, for the proposer.")],
    author: options.Author = None,
    format: options.Format = OutputFormat.TEXT,
    store: options.StorePath = None,
) -> None:
    """Close a proposal without making it live."""
    _say(options.open_store(store).proposals(id).decline(number, reason, author=author), format)


@commands.command()
def withdraw(
    id: options.Id,
    number: Number,
    author: options.Author = None,
    format: options.Format = OutputFormat.TEXT,
    store: options.StorePath = None,
) -> None:
    """Take back a proposal."""
    _say(options.open_store(store).proposals(id).withdraw(number, author=author), format)


@commands.command()
def policy(
    id: options.Id,
    review: Annotated[bool | None, typer.Option(help="Whether editors too must propose their changes.")] = None,
    suggestions: Annotated[bool | None, typer.Option(help="Whether the public may suggest changes.")] = None,
    format: options.Format = OutputFormat.TEXT,
    store: options.StorePath = None,
) -> None:
    """Show or set whether a vocabulary requires review, and whether it takes the public's suggestions."""
    proposals = options.open_store(store).proposals(id)
    is_asking = review is None and suggestions is None
    found = proposals.policy if is_asking else proposals.set_policy(review=review, suggestions=suggestions)
    rows = [
        ("Review", "required, of editors too" if found.review else "not required of editors"),
        ("Suggestions", "taken from the public" if found.suggestions else "not taken"),
    ]
    output.say_result(format, found, rows)


def _say(proposal: "Proposal", format: OutputFormat) -> None:
    if format is OutputFormat.JSON:
        return output.say_json(proposal)
    output.say(f"{f'Proposal {proposal.number}' if proposal.number else 'Preview'}: {proposal.title}")
    output.say(f"By {', '.join(proposal.authors)}, {proposal.created}", "note")
    _say_indented(proposal.description)
    _say_effect(proposal)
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


def _standing(proposal: "Proposal") -> str:
    if proposal.status != "open":
        made = f", as version {proposal.version} of {proposal.id}" if proposal.version else ""
        return f"{proposal.status.capitalize()} by {proposal.reviewer}, {proposal.closed}{made}."
    if not proposal.number:
        return "Nothing was proposed."
    if not (proposal.applies and proposal.conforms):
        return f"Open, but cannot be accepted. {proposal.problem or 'It would add violations.'}"
    return f"Open. To accept it: descant proposals accept {proposal.id} {proposal.number} --seen {proposal.fingerprint}"
