"""The server's settings. Each can come from an environment variable: `DESCANT_` and its name."""

import re
from pathlib import Path
from typing import Literal, Self

from pydantic import DirectoryPath, Field, SecretStr, ValidationError, ValidationInfo, field_validator, model_validator
from pydantic_settings import BaseSettings, SettingsConfigDict

from descant import limits
from descant.errors import InputError

_ADDRESS = re.compile(r"(?=[!-~]+$)https?://([^/?#@\[\]]*@)?([\w.-]+|\[[0-9a-fA-F:]+\])(:[1-9]\d{0,4})?([/?][^#@]*)?")


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="DESCANT_", env_ignore_empty=True, hide_input_in_errors=True)

    store: Path = Path("descant-store")
    base_url: str | None = Field(default=None, pattern=r"^https?://[^\s?#]+$")
    token: SecretStr | None = None
    tokens: SecretStr | None = None
    query_timeout: float = Field(default=limits.QUERY_SECONDS, gt=0, le=86_400)
    query_workers: int = Field(default=limits.QUERY_WORKERS, ge=1)
    query_result_bytes: int = Field(default=limits.QUERY_RESULT_BYTES, ge=1)
    upload_bytes: int = Field(default=limits.UPLOAD_BYTES, ge=1)
    jobs_waiting: int = Field(default=limits.JOBS_WAITING, ge=0)
    shutdown_seconds: int = Field(default=8, ge=1)
    log_level: Literal["debug", "info", "warning", "error"] = "info"
    log_format: Literal["auto", "json", "text"] = "auto"
    access_log: bool = True
    metrics_folder: DirectoryPath | None = None
    external_graph_store: SecretStr | None = None
    external_sparql: SecretStr | None = None

    @classmethod
    def from_environment(cls) -> Self:
        try:
            return cls()
        except ValidationError as error:
            faults = (f"DESCANT_{'_'.join(map(str, e['loc'])).upper() or 'TOKENS'}: {e['msg']}" for e in error.errors())
            raise InputError("; ".join(faults)) from None

    def namespace_for(self, id: str) -> str | None:
        """Returns a namespace for a new vocabulary's URIs at which this server answers, if its address is known."""
        return f"{self.base_url.rstrip('/')}/concepts/{id}/" if self.base_url else None

    def authors(self) -> list[tuple[str, str]]:
        """Returns an (author, token) pair for each token that may write."""
        named = self.tokens.get_secret_value().split(",") if self.tokens else []
        pairs = [(name.strip(), token.strip()) for name, _, token in (p.partition(":") for p in named if p.strip())]
        single = self.token.get_secret_value().strip() if self.token else ""
        return [*pairs, ("editor", single)] if single else pairs

    @field_validator("log_level", "log_format", mode="before")
    @classmethod
    def _in_any_case(cls, given: object) -> object:
        return given.lower() if isinstance(given, str) else given

    @field_validator("external_graph_store", "external_sparql")
    @classmethod
    def _is_an_address(cls, given: SecretStr | None, known: ValidationInfo) -> SecretStr | None:
        if given and not _ADDRESS.fullmatch(given.get_secret_value()):
            raise ValueError("write it as https://name:password@host:port/path, with any odd character percent-encoded")
        if given and known.field_name == "external_sparql" and known.data.get("external_graph_store", True) is None:
            raise ValueError("it needs DESCANT_EXTERNAL_GRAPH_STORE too")
        return given

    @model_validator(mode="after")
    def _tokens_are_usable(self) -> Self:
        authors = self.authors()
        if not all(name and token for name, token in authors):
            raise ValueError("write it as name:token,name:token")
        if len({token for _, token in authors}) < len(authors):
            raise ValueError("two authors have the same token")
        return self
