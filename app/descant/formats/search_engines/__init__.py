"""Writes concepts in the forms that search engines take: queries and synonym files."""
