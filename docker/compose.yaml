# Three nodes for experiments; docker/up starts them. They have no TLS and no tokens, so every
# port is published on loopback alone.
#
# From this machine:  127.0.0.1:7401,127.0.0.1:7402,127.0.0.1:7403 (give all three)
# From a container:   n1:7401,n2:7401,n3:7401 (any one will do)
# With curl:          127.0.0.1:8401 to 8403, or from a container n1:8401 to n3:8401

x-cluster: &cluster
  QUORATE_CLUSTER: n1=n1:7401,n2=n2:7401,n3=n3:7401
  QUORATE_ENDPOINTS: n1:7401,n2:7401,n3:7401
  QUORATE_API: 0.0.0.0:8401
  QUORATE_INSECURE: "true"
  QUORATE_JAVA_OPTS: -Xmx512m

x-node: &node
  image: quorate
  read_only: true
  # RocksDB's native library is unpacked here, and loaded.
  tmpfs: ["/tmp:exec"]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  stop_grace_period: 30s

services:
  n1:
    <<: *node
    build:
      context: ..
      dockerfile: docker/Dockerfile
      args: [BASE_IMAGE]
    environment: {<<: *cluster, QUORATE_ID: n1}
    volumes: ["n1:/var/lib/quorate"]
    ports: ["127.0.0.1:7401:7401", "127.0.0.1:8401:8401"]

  n2:
    <<: *node
    environment: {<<: *cluster, QUORATE_ID: n2}
    volumes: ["n2:/var/lib/quorate"]
    ports: ["127.0.0.1:7402:7401", "127.0.0.1:8402:8401"]

  n3:
    <<: *node
    environment: {<<: *cluster, QUORATE_ID: n3}
    volumes: ["n3:/var/lib/quorate"]
    ports: ["127.0.0.1:7403:7401", "127.0.0.1:8403:8401"]

  bench:
    image: quorate
    profiles: [bench]
    entrypoint: [quorate, bench, --endpoints, "n1:7401,n2:7401,n3:7401", --out, /var/lib/quorate]
    command: [--quick]
    healthcheck: {disable: true}
    depends_on:
      n1: {condition: service_healthy}
      n2: {condition: service_healthy}
      n3: {condition: service_healthy}

  prometheus:
    image: ${PROMETHEUS_IMAGE:-prom/prometheus:v3.5.0}
    profiles: [monitoring]
    volumes:
      - ./prometheus.yml:/etc/prometheus/prometheus.yml:ro
      - ../deploy/prometheus/alerts.yml:/etc/prometheus/alerts.yml:ro
    ports: ["127.0.0.1:9090:9090"]

  grafana:
    image: ${GRAFANA_IMAGE:-grafana/grafana:12.1.0}
    profiles: [monitoring]
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/quorate.json
    volumes:
      - ./grafana/datasource.yml:/etc/grafana/provisioning/datasources/quorate.yml:ro
      - ./grafana/dashboards.yml:/etc/grafana/provisioning/dashboards/quorate.yml:ro
      - ../deploy/grafana/quorate.json:/etc/grafana/dashboards/quorate.json:ro
    ports: ["127.0.0.1:3000:3000"]

volumes:
  n1:
  n2:
  n3:
