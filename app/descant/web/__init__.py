"""The HTTP API: each route reads the request, calls the library and renders the result."""

from descant.web.app import create_app

__all__ = ["create_app"]
