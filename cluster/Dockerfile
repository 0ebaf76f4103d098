# From the repository's root: docker build -f cluster/Dockerfile -t hsats-par:0.1.0 .
FROM python:3.11-slim

# KubeRay's probes use wget; `ray up` uses ps and rsync.
RUN apt-get update \
    && apt-get install -y --no-install-recommends procps rsync wget \
    && rm -rf /var/lib/apt/lists/*

COPY pyproject.toml README.md LICENSE /src/
COPY hsats_par /src/hsats_par
COPY cli /src/cli
COPY instances /src/instances
RUN pip install --no-cache-dir "/src[cluster,serve]" && rm -rf /src

RUN useradd --create-home --uid 1000 ray
USER ray
WORKDIR /home/ray

# With this file in place, Ray's head does not ask the cloud metadata addresses where it runs. With statistics
# off it would still post one report, so that goes to a closed port.
RUN echo '{}' > /home/ray/ray_bootstrap_config.yaml
ENV RAY_AUTH_MODE=token \
    RAY_USAGE_STATS_ENABLED=0 \
    RAY_USAGE_STATS_REPORT_URL=http://127.0.0.1:9/

CMD ["hsats-par", "--help"]
