"""Concepts as search engines take them: queries and synonym files."""
