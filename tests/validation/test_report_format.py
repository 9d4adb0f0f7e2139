import subprocess
import sys

import pytest

from descant.errors import InputError
from descant.validation.report_format import ReportFormat
from descant.validation.reports import Validation


@pytest.mark.parametrize("format", ReportFormat)
def test_each_format_is_found_by_name_and_suffix_and_renders(format):
    assert ReportFormat.named(format.value) is format
    assert {ReportFormat.for_suffix(suffix) for suffix in format.suffixes} == {format}
    assert Validation.of([], "skos", [], 0).render(format.value)


def test_an_unknown_format_is_refused_with_the_choices():
    assert ReportFormat.for_suffix("pdf") is None
    with pytest.raises(InputError, match="Choose from: text, json, turtle, sarif, html"):
        Validation.of([], "skos", [], 0).render("pdf")


def test_listing_the_formats_imports_no_rdf_library():
    code = "import sys, descant.validation.report_format; sys.exit(bool({'rdflib', 'pyoxigraph'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
