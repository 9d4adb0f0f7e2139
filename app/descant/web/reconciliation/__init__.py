"""The Reconciliation Service API, version 0.2, with which OpenRefine matches a column against a vocabulary."""

from descant.web.reconciliation.routes import router

__all__ = ["router"]
