"""Runs users' SPARQL queries read-only, confined to the store, and in workers that can be stopped."""
