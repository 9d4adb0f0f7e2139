"""Checks the music fields of a whole MARC file, or a list of headings."""
