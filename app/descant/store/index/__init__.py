"""A dataset's lookup index in SQLite, which answers lookups, searches and explosions without SPARQL."""
