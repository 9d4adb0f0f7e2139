import schemathesis

schemathesis.serializer.alias("application/sparql-query", "text/plain")
