FROM python:3.11-slim AS build
COPY . /source
RUN python -m venv /opt/descant \
    && /opt/descant/bin/pip install --no-cache-dir -r /source/requirements.txt /source

FROM python:3.11-slim
COPY --from=build /opt/descant /opt/descant
RUN useradd --uid 10001 descant && install -d -o descant /store
ENV PATH=/opt/descant/bin:$PATH DESCANT_STORE=/store
USER descant
VOLUME /store
EXPOSE 8000
HEALTHCHECK --start-period=60s \
    CMD ["python", "-c", "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/health')"]
ENTRYPOINT ["descant"]
CMD ["serve", "--host", "0.0.0.0"]
