# A cluster on one machine, with a demo node. docs/deployment.md explains it.
#   printf 'DATABASE_PASSWORD=%s\nADMIN_PASSWORD=%s\n' $(openssl rand -hex 16) $(openssl rand -hex 16) > .env
#   docker compose up -d --build        then open https://localhost:7080, and sign in as admin
#   docker compose up -d --scale server=4
#   docker compose --profile monitoring up -d        adds Prometheus, at http://localhost:9090

x-framewatch: &framewatch
  build: .
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging: &logging
    driver: json-file
    options: { max-size: 10m, max-file: "3" }

x-database: &database
  FRAMEWATCH_DATABASE: Host=database;Database=framewatch;Username=framewatch
  PGPASSWORD: ${DATABASE_PASSWORD:?put DATABASE_PASSWORD in .env}

services:
  database:
    image: postgres:15
    # A server takes up to 25.
    command: [postgres, -c, max_connections=300]
    environment:
      POSTGRES_DB: framewatch
      POSTGRES_USER: framewatch
      POSTGRES_PASSWORD: ${DATABASE_PASSWORD:?put DATABASE_PASSWORD in .env}
    volumes: ["database:/var/lib/postgresql/data"]
    shm_size: 256mb
    healthcheck:
      # By TCP, since the image's first start answers on its socket before it is ready.
      test: [CMD, pg_isready, -q, -h, 127.0.0.1, -U, framewatch]
      interval: 5s
      start_period: 60s
    restart: unless-stopped
    logging: *logging

  # Runs once. A server does not listen on a network until it has an account.
  first-admin:
    <<: *framewatch
    entrypoint: [sh, /opt/framewatch/deploy/docker/first-admin.sh]
    environment:
      <<: *database
      ADMIN_PASSWORD: ${ADMIN_PASSWORD:?put ADMIN_PASSWORD, of 12 characters or more, in .env}
    depends_on:
      database: { condition: service_healthy }
    restart: "no"

  server:
    <<: *framewatch
    command: [server, --listen, 0.0.0.0, --cluster-port, "7082"]
    environment:
      <<: *database
      # Every browser and outside node comes from the front's address.
      FRAMEWATCH_LIMITS_CONNECTIONS_PER_ADDRESS: "2000"
      FRAMEWATCH_LIMITS_REQUESTS_PER_SECOND: "1000"
    # They share the folder, and so one certificate.
    volumes: ["server:/var/lib/framewatch"]
    deploy:
      replicas: 2
    depends_on:
      first-admin: { condition: service_completed_successfully }
    healthcheck:
      test: [CMD, curl, -fsS, --noproxy, localhost, --cacert, tls/certificate.pem, "https://localhost:7080/readyz"]
      interval: 5s
      timeout: 5s
      start_period: 120s
    # A server that is stopping hands its channels over.
    stop_grace_period: 30s
    restart: unless-stopped

  # One address for any number of servers. It passes TLS through.
  front:
    image: haproxy:lts
    volumes: ["./deploy/docker/haproxy.cfg:/usr/local/etc/haproxy/haproxy.cfg:ro"]
    ports: ["${LISTEN:-127.0.0.1}:7080:7080", "${LISTEN:-127.0.0.1}:7081:7081"]
    depends_on:
      server: { condition: service_healthy }
    healthcheck:
      test: [CMD, bash, -c, "exec 3<>/dev/tcp/127.0.0.1/8404 && printf 'GET /up HTTP/1.0\\r\\n\\r\\n' >&3 && grep -q ' 200 ' <&3"]
      interval: 5s
      timeout: 5s
      start_period: 30s
    # Its usual signal would wait for connections that never end.
    stop_signal: SIGTERM
    restart: unless-stopped
    logging: *logging

  # Runs once, so that the demo node sees neither the database nor the certificate's key.
  demo-access:
    <<: *framewatch
    entrypoint: [sh, /opt/framewatch/deploy/docker/access.sh, demo-node, node]
    environment: *database
    volumes: ["server:/var/lib/framewatch:ro", "demo-access:/var/lib/framewatch-access"]
    depends_on:
      server: { condition: service_healthy }
    restart: "no"

  demo-node:
    <<: *framewatch
    entrypoint: [sh, -c, 'FRAMEWATCH_FINGERPRINT=$$(cat ../framewatch-access/fingerprint) exec framewatch "$$@"', sh]
    command: [node, --config, /opt/framewatch/deploy/docker/demo-node.yaml]
    volumes: ["demo-spool:/var/lib/framewatch", "demo-access:/var/lib/framewatch-access:ro"]
    depends_on:
      demo-access: { condition: service_completed_successfully }
    healthcheck:
      # It has a connection to a port 7081, which the kernel lists in hexadecimal.
      test: [CMD, grep, -qs, ":1BA9 01", /proc/net/tcp, /proc/net/tcp6]
      interval: 5s
      start_period: 30s
    stop_grace_period: 15s
    restart: unless-stopped

  prometheus-access:
    <<: *framewatch
    profiles: [monitoring]
    entrypoint: [sh, /opt/framewatch/deploy/docker/access.sh, prometheus, viewer]
    environment: *database
    volumes: ["server:/var/lib/framewatch:ro", "prometheus:/var/lib/framewatch-access"]
    depends_on:
      server: { condition: service_healthy }
    restart: "no"

  # Inside the network, where every server has an address of its own.
  prometheus:
    image: prom/prometheus
    profiles: [monitoring]
    command: [--config.file=/etc/prometheus/prometheus.yml, --storage.tsdb.path=/var/lib/framewatch-access/series]
    # The owner of its token.
    user: "7080"
    volumes:
      - ./deploy/docker/prometheus.yml:/etc/prometheus/prometheus.yml:ro
      - ./deploy/monitoring/alerts.yml:/etc/prometheus/alerts.yml:ro
      - prometheus:/var/lib/framewatch-access
    # It asks for no sign-in, so LISTEN does not open it to other machines.
    ports: ["127.0.0.1:9090:9090"]
    depends_on:
      prometheus-access: { condition: service_completed_successfully }
    healthcheck:
      test: [CMD, promtool, query, instant, "http://127.0.0.1:9090", up]
      interval: 15s
      start_period: 60s
    restart: unless-stopped
    logging: *logging

volumes:
  database:
  server:
  demo-access:
  demo-spool:
  prometheus:
