- id: descant-validate
  name: Validate SKOS vocabularies
  description: Fails on a violation. Each file is a vocabulary of its own.
  entry: descant validate --each
  language: python
  files: \.(ttl|nt|nq|trig|rdf|jsonld)$
  require_serial: true
