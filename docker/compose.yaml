# Put the tokens in .env at the repository's root, then: docker compose -f docker/compose.yaml up -d
name: modbot

services:
  modbot:
    build:
      context: ..
      dockerfile: docker/Dockerfile
    env_file: ../.env
    volumes:
      - data:/data
    restart: unless-stopped
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    depends_on:
      postgres: {condition: service_healthy, required: false}

  # With --profile postgres. docs/operations.md says where its password goes.
  postgres:
    profiles: [postgres]
    image: postgres:16-bookworm
    environment: {POSTGRES_USER: modbot}
    env_file: [{path: ../.env.postgres, required: false}]
    volumes:
      - postgres:/var/lib/postgresql/data
    restart: unless-stopped
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=modbot]
      interval: 5s

volumes:
  data:
  postgres:
