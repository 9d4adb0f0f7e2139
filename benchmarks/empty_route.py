"""The peer for concept lookup: all that FastAPI and uvicorn cost, and nothing more."""

from fastapi import FastAPI

app = FastAPI()


@app.get("/")
async def nothing():
    return {}
