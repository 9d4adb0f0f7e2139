"""The commands that check and repair files: `validate`, `fix` and `rules`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

import descant
from descant.cli import options, output, proposing, work_list
from descant.cli.options import OutputFormat
from descant.errors import InputError, NotFoundError
from descant.validation.report_format import ReportFormat

commands = typer.Typer()


class RulesFormat(StrEnum):
    TEXT = "text"
    JSON = "json"
    TURTLE = "turtle"
    MARKDOWN = "markdown"


@commands.command()
def validate(
    files: Annotated[
        list[str] | None, typer.Argument(metavar="[FILE]...", help="Files or folders, checked as one vocabulary.")
    ] = None,
    profile: options.Profile = None,
    config: options.Config = None,
    shapes: options.Shapes = None,
    each: Annotated[bool, typer.Option("--each", help="Check each file alone.")] = False,
    rule: Annotated[
        list[str] | None, typer.Option(help="Run only this rule, and show all it finds. Repeatable.")
    ] = None,
    everything: Annotated[bool, typer.Option("--all", help="Show every finding, not a few of each rule.")] = False,
    baseline: Annotated[Path | None, typer.Option(help="An earlier JSON report, whose findings are left out.")] = None,
    engine: Annotated[str | None, typer.Option(help="auto, or pyshacl for the slow reference.")] = None,
    format: Annotated[
        ReportFormat | None, typer.Option(callback=output.remember_format, help="By default, as --output, or text.")
    ] = None,
    to: options.Output = None,
    lang: options.Lang = None,
    base: options.Base = None,
    encoding: options.Encoding = None,
    names: options.Names = False,
    column: options.Columns = None,
    layout: options.Layout = None,
    vocab: Annotated[str | None, typer.Option(help="Check this stored vocabulary, and no file.")] = None,
    collection: Annotated[str | None, typer.Option(help="Check this stored collection of records.")] = None,
    store: options.StorePath = None,
) -> None:
    """Say what is wrong with a vocabulary or records, and where."""
    from descant.validation.reports import Validation, read_baseline, text

    if sum(map(bool, (files, vocab, collection))) != 1:
        raise InputError("Name the files to validate, or what is stored with --vocab or --collection")
    if to and to.exists() and any(Path(file).exists() and to.samefile(file) for file in files or ()):
        raise InputError(f"{to} is being validated, and the report would overwrite it")
    format = format or ReportFormat.for_suffix(options.suffix_of(to)) or ReportFormat.TEXT
    summarise = not (everything or rule)
    per_rule = None if summarise and not to else 0
    unreadable = False
    known = read_baseline(descant.Source.from_path(baseline)) if baseline else []
    stored = options.open_store(store).vocabulary(vocab) if vocab else None
    records = options.open_collection(store, collection) if collection else None
    settings = options.rule_settings(config, shapes, either.settings if (either := stored or records) else None)
    # A record profile of the user's own is a file.
    own = options.source(profile) if profile and files and Path(profile).suffix else None
    settings = settings.with_profile("own-records" if own else profile).limited_to(
        [*rule, "no-concepts"] if rule else ()
    )
    if stored:
        report = stored.validate(settings=settings, engine=engine, lang=lang)
    elif records:
        report = records.validate(settings=settings, engine=engine)
    else:
        sources = options.sources(files or [], base, encoding, names, column, layout)
        abridged = format is ReportFormat.TEXT and per_rule is None and not known
        parts = []
        for group in [[source] for source in sources] if each else [sources]:
            try:
                parts.append(
                    descant.validate(
                        *group, profile=own or profile, settings=settings, engine=engine, lang=lang, abridged=abridged
                    )
                )
            except InputError as error:
                if len(group) == len(sources):
                    raise
                output.say_error(error)
                unreadable = True
        if not parts:
            raise typer.Exit(2)
        report = Validation.joined(parts) if len(parts) > 1 else parts[0]
    report = report.without(known) if known else report

    if format is not ReportFormat.TEXT:
        output.emit(report.render(format, per_rule=per_rule, summarise=summarise).encode(), to, format)
    elif to:
        output.emit_lines((line for _, line in text.lines(report, per_rule, summarise)), to)
    else:
        output.say_lines(text.lines(report, per_rule))
    if to:
        output.say(text.summary(report), err=True)
    raise typer.Exit(2 if unreadable else 0 if report.conforms else 1)


@commands.command()
def fix(
    file: Annotated[
        str | None, typer.Argument(metavar="[FILE]", help="RDF. MARC and term lists are converted to RDF.")
    ] = None,
    to: Annotated[Path | None, typer.Option("--output", "-o", help="The repaired file; - is standard output.")] = None,
    in_place: Annotated[bool, typer.Option("--in-place", help="Overwrite FILE.")] = False,
    dry_run: options.DryRun = False,
    declare_tops: Annotated[bool, typer.Option("--declare-tops", help="Make orphans top concepts.")] = False,
    scheme: Annotated[str | None, typer.Option(help="The scheme that they are to be tops of.")] = None,
    language: Annotated[str | None, typer.Option(help="Give untagged labels and notes this tag.")] = None,
    all_redundant: Annotated[
        bool, typer.Option("--all-redundant", help="Also remove redundant links that seem to be by design.")
    ] = False,
    profile: options.Profile = None,
    config: options.Config = None,
    base: options.Base = None,
    encoding: options.Encoding = None,
    names: options.Names = False,
    column: options.Columns = None,
    layout: options.Layout = None,
    vocab: Annotated[str | None, typer.Option(help="Repair this stored vocabulary, as one version.")] = None,
    propose: proposing.Propose = None,
    author: options.Author = None,
    message: options.Message = None,
    if_version: options.IfVersion = None,
    format: options.Format = OutputFormat.TEXT,
    store: options.StorePath = None,
) -> None:
    """Make the repairs that have one right answer, and list them.

    In a file, every other triple and the prefixes are kept. Comments and layout are not.
    """
    from descant.formats import marc
    from descant.formats.sources import unpack
    from descant.formats.term_lists.detection import kind_of
    from descant.validation.findings import count

    choices: dict[str, Any] = {
        "declare_tops": declare_tops,
        "scheme": scheme,
        "language": language,
        "all_redundant": all_redundant,
    }
    if vocab and any((file, to, in_place, profile, config, base, encoding, names, column, layout)):
        raise InputError(
            "--vocab repairs what is stored, under its own rules. It takes no file, and no option for one."
        )
    if vocab:
        write: dict[str, Any] = {"dry_run": dry_run, "author": author, "message": message, "if_version": if_version}
        work = (opened := options.open_store(store)).work_list(vocab)
        if propose is not None:
            return proposing.propose(opened, vocab, propose, work.operations_to_fix(**choices), format, **write)
        return work_list.say_mended(work.fix(**choices, **write), format, dry_run)
    if propose is not None:
        raise InputError("--propose is for a stored vocabulary. Name it with --vocab.")
    if not file:
        raise InputError("Name the file to repair, or a stored vocabulary with --vocab")
    source = options.source(file, base, encoding, names, column, layout)
    if in_place and (to or not Path(file).is_file() or next(unpack(source)) is not source):
        raise InputError("--in-place takes one uncompressed file on disk, and no --output")
    if not (to or in_place or dry_run):
        raise InputError("Say where the repaired file goes: --output FILE, or --in-place")
    if to and to.exists() and Path(file).exists() and to.samefile(file):
        raise InputError(f"{to} is the input. To overwrite it, use --in-place.")
    options.check_suffix(to, ".ttl or another RDF format", "csv")
    syntax = options.syntax_for(to)
    has_no_name = str(to) == "-" if to else not in_place
    if has_no_name and (marc.is_marc(first := next(unpack(source))) or kind_of(first)):
        syntax = "turtle"
    fixed = descant.fix(
        source,
        format=syntax,
        profile=profile,
        settings=options.rule_settings(config, None),
        **choices,
    )
    target = None if dry_run else to or (Path(file) if fixed.made else None)
    if target:
        output.emit(fixed.content, target, fixed.format)
    piped = str(target) == "-"
    if format is OutputFormat.JSON and not piped:
        return output.say_json(fixed)
    for repairs, tone, verb in ((fixed.made, "plain", "fixed"), (fixed.left, "warning", "left")):
        for repair in repairs:
            place = ":".join(str(part) for part in (repair.file, repair.line) if part)
            output.say(f"{place} {verb} {repair.rule}: {repair.message}".lstrip(), tone, err=piped)
    written = f"Wrote {target}." if target and not piped else "" if piped else "Nothing was written."
    return output.say(f"{count(len(fixed.made), 'repair')}, {len(fixed.left):,} left to you. {written}", err=piped)


@commands.command()
def rules(
    rule: Annotated[str | None, typer.Argument(metavar="[RULE]", help="Explain this rule.")] = None,
    profile: options.Profile = None,
    config: options.Config = None,
    format: Annotated[
        RulesFormat, typer.Option(callback=output.remember_format, help="turtle gives SHACL for any engine.")
    ] = RulesFormat.TEXT,
) -> None:
    """List the rules, or explain one."""
    import textwrap

    from descant.api.results import RuleList
    from descant.validation import publishing

    settings = options.rule_settings(config, None).with_profile(profile)
    listed = [known for known in settings.all_rules() if rule in (None, known.id)]
    if not listed:
        raise NotFoundError(f"There is no rule {rule!r}. `descant rules` lists them.")
    if format is RulesFormat.JSON:
        output.say_json(RuleList(settings.profile, listed))
    elif format is RulesFormat.TURTLE:
        output.emit(publishing.as_shacl(settings.limited_to([rule] if rule else ())), format="turtle")
    elif format is RulesFormat.MARKDOWN:
        output.emit(publishing.as_markdown(listed).encode())
    else:
        for known in listed:
            clause = f"  ({known.clause})" if known.clause else ""
            output.say(f"{known.id}  {known.severity or 'off'}{clause}", known.severity or "note")
            for line in textwrap.wrap(known.description, 100, initial_indent="    ", subsequent_indent="    "):
                output.say(line)
        if rule:
            output.say(f"    On in profiles: {', '.join(listed[0].profiles) or 'none'}")
