# From the top of the source tree: docker build -f docker/Dockerfile -t lwfr .
ARG BASE=docker.io/library/debian:12-slim

FROM ${BASE} AS build
WORKDIR /source
COPY .make/packages.sh .make/packages.txt .make/
RUN .make/packages.sh install build web deb
COPY . .
RUN make deb DEB_DIR=/package

# The package knows which libraries the programs need, and brings the compiler for jobs' kernels.
FROM ${BASE}
COPY --from=build /package /tmp/package
# The user's id is fixed, so that a volume outlasts the image.
RUN groupadd --gid 10001 lwfr \
    && useradd --uid 10001 --gid lwfr --home-dir /data --shell /usr/sbin/nologin lwfr \
    && install -d -o lwfr -g lwfr -m 750 /data \
    && apt-get update -qq \
    && DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends \
        curl /tmp/package/*.deb \
    && apt-get clean \
    && rm -rf /tmp/package /var/lib/apt/lists/*
COPY docker/entrypoint.sh /usr/local/bin/lwfr-entrypoint
COPY docker/health.sh /usr/local/bin/lwfr-health

ENV LWFRD_DATA=/data LWFRD_LISTEN=0.0.0.0:8080
USER 10001:10001
WORKDIR /data
VOLUME /data
EXPOSE 8080
HEALTHCHECK --interval=30s --timeout=10s --start-period=30s CMD ["lwfr-health"]
STOPSIGNAL SIGTERM
ENTRYPOINT ["lwfr-entrypoint"]
CMD ["lwfrd"]
