import runpy

import pytest

from support import ROOT


@pytest.fixture(scope="session")
def headings(corpus):
    """Returns every heading of LCSH."""
    return runpy.run_path(str(ROOT / "benchmarks" / "headings.py"))["read_headings"](corpus)
