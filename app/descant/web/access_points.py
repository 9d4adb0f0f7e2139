"""Music."""

from fastapi import APIRouter

router = APIRouter(prefix="/api/music", tags=["Music"])
