# export LWFR_TOKEN=$(openssl rand -hex 32)
# docker compose -f docker/compose.yaml up --build --detach

services:
  lwfrd:
    build:
      context: ..
      dockerfile: docker/Dockerfile
    image: lwfr
    container_name: lwfr
    environment:
      # Only the first start needs it.
      LWFR_TOKEN: ${LWFR_TOKEN:-}
    ports:
      # Add TLS before you publish this beyond the host.
      - "127.0.0.1:8080:8080"
    volumes:
      - data:/data
    restart: unless-stopped
    # Workers get 30 seconds to write their checkpoints.
    stop_grace_period: 60s
    read_only: true
    tmpfs:
      - /tmp
    cap_drop:
      - ALL
    security_opt:
      - no-new-privileges:true

volumes:
  data:
    name: lwfr
