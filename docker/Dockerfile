# Build from the repository's root: docker build -f docker/Dockerfile .
FROM python:3.11-slim-bookworm AS build
RUN python -m venv /opt/modbot
COPY docker/requirements.txt /tmp/requirements.txt
RUN /opt/modbot/bin/pip install --no-cache-dir --no-deps -r /tmp/requirements.txt
WORKDIR /src
COPY pyproject.toml README.md LICENSE ./
COPY modbot modbot
COPY adapters adapters
COPY policies policies
COPY migrations migrations
RUN /opt/modbot/bin/pip install --no-cache-dir --no-deps . && /opt/modbot/bin/pip check

FROM python:3.11-slim-bookworm
RUN useradd --uid 10001 --no-create-home modbot && install -d -o modbot -m 0700 /data
COPY --from=build /opt/modbot /opt/modbot
ENV PATH=/opt/modbot/bin:$PATH PYTHONUNBUFFERED=1 MODBOT_MONITORING_PORT=9464
USER 10001
# modbot.yaml, the database and modbot.key all live here.
WORKDIR /data
VOLUME /data
HEALTHCHECK --interval=1m --timeout=15s --start-period=1m CMD ["modbot", "health"]
ENTRYPOINT ["modbot"]
CMD ["run"]
