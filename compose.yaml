# docs/operations.md says what to put in .env, and how to create the installation.
name: tuoguan

x-environment: &environment
  DATABASE_URL: postgresql://tuoguan:${PORTAL_PASSWORD:?}@postgres:5432/tuoguan
  REDIS_URL: redis://:${REDIS_PASSWORD:?}@redis:6379/0
  TUOGUAN_URL: ${TUOGUAN_URL:?}
  TUOGUAN_LOG_LEVEL: ${TUOGUAN_LOG_LEVEL:-INFO}
  TUOGUAN_METRICS_TOKEN: ${TUOGUAN_METRICS_TOKEN:-}
  TUOGUAN_SMTP_HOST: ${TUOGUAN_SMTP_HOST:-}
  TUOGUAN_SMTP_PORT: ${TUOGUAN_SMTP_PORT:-}
  TUOGUAN_SMTP_SECURITY: ${TUOGUAN_SMTP_SECURITY:-}
  TUOGUAN_SMTP_USER: ${TUOGUAN_SMTP_USER:-}
  TUOGUAN_SMTP_PASSWORD: ${TUOGUAN_SMTP_PASSWORD:-}
  TUOGUAN_MAIL_FROM: ${TUOGUAN_MAIL_FROM:-}

x-portal: &portal
  build: .
  environment: *environment
  volumes: ["data:/var/lib/tuoguan"]
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  init: true
  restart: unless-stopped
  depends_on:
    migrate: {condition: service_completed_successfully}
    redis: {condition: service_started}

services:
  # The only one that connects as the tables' owner. `init` and `restore` run in it too.
  migrate:
    <<: *portal
    command: [migrate, --grant=tuoguan]
    environment:
      <<: *environment
      DATABASE_URL: postgresql://tuoguan_owner:${OWNER_PASSWORD:?}@postgres:5432/tuoguan
    restart: "no"
    depends_on:
      postgres: {condition: service_healthy}

  web:
    <<: *portal
    command: [web, "--bind=0.0.0.0:8000", --workers=2]
    environment:
      <<: *environment
      # The port is published on loopback alone, so whatever reaches it came by this host's proxy.
      FORWARDED_ALLOW_IPS: "*"
    ports: ["127.0.0.1:8000:8000"]
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/readyz')"]
      interval: 10s
      timeout: 5s
      start_period: 30s

  worker:
    <<: *portal
    command: [worker, --concurrency=2]
    deploy: {replicas: 2}
    stop_grace_period: 1m

  beat:
    <<: *portal
    command: [beat]

  postgres:
    image: postgres:17
    # Its log gets neither a failed statement nor its row, which can hold account numbers.
    command: [postgres, -c, log_min_error_statement=panic, -c, log_error_verbosity=terse]
    environment:
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?}
      OWNER_PASSWORD: ${OWNER_PASSWORD:?}
      PORTAL_PASSWORD: ${PORTAL_PASSWORD:?}
    volumes:
      - postgres:/var/lib/postgresql/data
      - ./deploy/roles.sql:/docker-entrypoint-initdb.d/roles.sql:ro
    shm_size: 256mb
    healthcheck:
      # Over TCP, which stays closed until the roles have been made.
      test: [CMD, pg_isready, --host=127.0.0.1]
      interval: 2s
      retries: 30
    restart: unless-stopped

  redis:
    image: redis:7
    # It only wakes workers, so it keeps nothing on disk.
    command: [redis-server, --save, "", --requirepass, "${REDIS_PASSWORD:?}"]
    restart: unless-stopped

volumes:
  data:
  postgres:
