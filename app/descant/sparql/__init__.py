"""Users' SPARQL queries: read-only, confined to the store, and run where they can be stopped."""
