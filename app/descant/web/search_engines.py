"""Search engines."""

from fastapi import APIRouter

router = APIRouter(tags=["Search engines"])
