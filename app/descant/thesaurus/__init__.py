"""Concepts, labels, the typed hierarchy and explosion. Pure: everything comes through `index.Index`."""
