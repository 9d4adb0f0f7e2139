"""The HTTP API: each route reads the request, calls the library and renders the result."""
