"""Skosmos."""

from fastapi import APIRouter

router = APIRouter(tags=["Skosmos"])
