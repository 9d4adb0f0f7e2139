"""The commands under `descant proposals`, which make, discuss and review changes before they are live."""

from typing import Annotated

import typer

from descant import limits
from descant.cli import editing, options, output
from descant.cli.options import OutputFormat
from descant.cli.proposing import say_proposal
from descant.errors import ConflictError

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
    """Show a proposal, its steps and comments, and what it would do to the vocabulary as it is now."""
    opened = options.open_store(store)
    say_proposal(opened.proposals(id).get(number), format, opened.vocabulary(id).label)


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
    say_proposal(
        proposals.propose(title, body["operations"], description=description, author=author, dry_run=dry_run), format
    )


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
    say_proposal(
        options.open_store(store).proposals(id).add(number, operations, replacing=replacing, author=author), format
    )


@commands.command("take-out")
def take_out(
    id: options.Id,
    number: Number,
    step: Annotated[int, typer.Argument(metavar="STEP", help="Its number in `descant proposals show`.")],
    author: options.Author = None,
    format: options.Format = OutputFormat.TEXT,
    store: options.StorePath = None,
) -> None:
    """Take one operation out of an open proposal."""
    opened = options.open_store(store)
    say_proposal(opened.proposals(id).take_out(number, step, author=author), format, opened.vocabulary(id).label)


@commands.command()
def rework(
    id: options.Id,
    number: Number,
    term: Annotated[str, typer.Argument(metavar="TERM", help="The new term, variant or preferred term.")],
    kind: Annotated[str, typer.Option(help="term, variant or correction.")] = "term",
    concept: Annotated[str, typer.Option(help="The concept that it is for, or that a new term goes under.")] = "",
    top: Annotated[bool, typer.Option("--top", help="Make a new term a top concept.")] = False,
    scheme: Annotated[str | None, typer.Option(help="The scheme that it is top of, if there are several.")] = None,
    lang: Annotated[str | None, typer.Option(help="The term's language.")] = None,
    author: options.Author = None,
    format: options.Format = OutputFormat.TEXT,
    store: options.StorePath = None,
) -> None:
    """Make a visitor's suggestion into another."""
    proposals = options.open_store(store).proposals(id)
    made = proposals.rework(
        number, kind=kind, term=term, concept=concept, top=top, scheme=scheme, lang=lang, author=author
    )
    say_proposal(made, format)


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
    say_proposal(options.open_store(store).proposals(id).comment(number, text, author=author), format)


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
        say_proposal(options.open_store(store).proposals(id).accept(number, seen=seen, author=author), format)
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
    say_proposal(options.open_store(store).proposals(id).decline(number, reason, author=author), format)


@commands.command()
def withdraw(
    id: options.Id,
    number: Number,
    author: options.Author = None,
    format: options.Format = OutputFormat.TEXT,
    store: options.StorePath = None,
) -> None:
    """Take back a proposal."""
    say_proposal(options.open_store(store).proposals(id).withdraw(number, author=author), format)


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
