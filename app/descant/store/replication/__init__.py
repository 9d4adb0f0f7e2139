"""Copies of a store: backups, read-only replicas, and graphs published to an external triple store."""
