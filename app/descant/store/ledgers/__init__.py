"""Ledgers: durable logs of what a store keeps that is not triples, such as accounts and proposals.

A ledger holds tables of JSON values by key. Each write is one checksummed file that holds the digest of the one
before, as in the journal, and a process keeps the tables in memory and reads only the files that are new to it. The
file that names the last entry is kept with the journal, so that losing a whole ledger shows. Each ledger has its own
lock, so a long load never holds up a write to one.
"""
