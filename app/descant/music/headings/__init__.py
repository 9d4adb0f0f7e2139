"""Analyses and builds LCSH music headings, and drafts their authority records, by instruction sheet H 250."""
