"""The report as one page that needs nothing else."""

from pathlib import Path

from descant.validation.catalogue import catalogue
from descant.validation.findings import Report
from descant.validation.reports.text import by_rule, summary


def render(report: Report) -> str:
    import jinja2

    loader = jinja2.FileSystemLoader(Path(__file__).parent)
    pages = jinja2.Environment(loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True)
    return pages.get_template("report.html").render(
        report=report, summary=summary(report), groups=by_rule(report.findings), rules=catalogue().rules
    )
