"""The route that gives Prometheus the server's metrics and the size of each vocabulary and collection."""

from collections.abc import Iterator
from itertools import accumulate
from typing import TYPE_CHECKING

from fastapi import APIRouter, Request, Response

from descant.web.server import bounds
from descant.web.server.metrics import BUCKETS
from descant.web.server.responses import documented
from descant.web.server.service import Service, service_of

if TYPE_CHECKING:
    from prometheus_client import Metric

router = APIRouter(tags=["Service"])

_MEDIA_TYPE = "text/plain; version=0.0.4; charset=utf-8"
# The label `lane` is the name of a job queue. Dashboards depend on it, so it keeps that name.
_METRICS = {
    "requests": ("counter", ["method", "route", "status"], "Requests answered."),
    "jobs": ("counter", ["lane", "outcome"], "Jobs that ended or were turned away."),
    "jobs_running": ("gauge", ["lane"], "Jobs under way."),
    "jobs_waiting": ("gauge", ["lane"], "Jobs that wait their turn."),
    "worker_restarts": ("counter", ["lane", "reason"], "Workers that had to be replaced."),
    "temporary_bytes": ("gauge", [], "Uploads and answers in temporary files."),
    "vocabulary_concepts": ("gauge", ["id"], "Concepts in a vocabulary."),
    "vocabulary_triples": ("gauge", ["id"], "Triples in a vocabulary, as written."),
    "vocabulary_version": ("gauge", ["id"], "The version that is served."),
    "collection_records": ("gauge", ["id"], "Records in a collection."),
    "collection_version": ("gauge", ["id"], "The version that is served."),
}


@router.get("/metrics", response_class=Response, responses=documented(None, "text/plain"))
@bounds.by_size("a few lines for each route and each dataset")
def metrics(request: Request) -> Response:
    """Returns the metrics in Prometheus's text format, summed over the server's processes."""
    from prometheus_client import generate_latest

    return Response(generate_latest(_Collector(service_of(request))), media_type=_MEDIA_TYPE)


class _Collector:
    def __init__(self, service: Service) -> None:
        self._totals = totals = service.metrics.totals()
        for vocabulary in service.store.vocabularies():
            for name in ("concepts", "triples", "version"):
                totals[f"vocabulary_{name}"][vocabulary.id,] = getattr(vocabulary, name)
        for collection in service.store.collections():
            for name in ("records", "version"):
                totals[f"collection_{name}"][collection.id,] = getattr(collection, name)

    def collect(self) -> Iterator["Metric"]:
        from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily

        for name, (kind, labels, meaning) in _METRICS.items():
            family_of = CounterMetricFamily if kind == "counter" else GaugeMetricFamily
            family = family_of(f"descant_{name}", meaning, labels=labels)
            for values, value in sorted(self._totals[name].items()):
                family.add_metric(values, value)
            yield family
        yield self._latency()

    def _latency(self) -> "Metric":
        from prometheus_client.core import HistogramMetricFamily
        from prometheus_client.utils import floatToGoString

        family = HistogramMetricFamily("descant_request_seconds", "Time to answer.", labels=["method", "route"])
        bounds = list(map(floatToGoString, BUCKETS))
        for labels, seconds in sorted(self._totals["seconds"].items()):
            counts = (self._totals["bucket"][*labels, str(n)] for n in range(len(BUCKETS)))
            family.add_metric(labels, list(zip(bounds, accumulate(counts), strict=True)), seconds)
        return family
