"""Reconciliation."""

from fastapi import APIRouter

router = APIRouter(tags=["Reconciliation"])
