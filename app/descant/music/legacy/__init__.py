"""Derives media of performance from catalogue data that is older than MARC field 382."""
