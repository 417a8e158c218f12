# A team's server. docs/server.md says how to use it.
services:
  # Gives Neo4j the jar of gve.text and the other Cypher functions, and ends.
  functions:
    build: .
    command: ["cp", "/opt/gve/plugins/gve-functions.jar", "/plugins/"]
    volumes:
      - plugins:/plugins

  # Neo4j's image exits on such a password, and would be restarted for ever.
  check-password:
    image: neo4j:5.26.30-community
    network_mode: none
    environment:
      PASSWORD: "${GVE_NEO4J_PASSWORD:?set GVE_NEO4J_PASSWORD to a password of 8 or more characters}"
    entrypoint:
      - sh
      - -c
      - |
        case "$$PASSWORD" in */* | -*) ;; ????????*) exit 0 ;; esac
        echo "GVE_NEO4J_PASSWORD needs 8 or more characters, no / and no - at its start." >&2
        echo "Try: the output of openssl rand -hex 16" >&2
        exit 1

  neo4j:
    image: neo4j:5.26.30-community
    restart: unless-stopped
    # Docker's 10 seconds may cut the last checkpoint short, and the next start must then recover.
    stop_grace_period: 2m
    depends_on:
      check-password:
        condition: service_completed_successfully
      functions:
        condition: service_completed_successfully
    environment:
      NEO4J_AUTH: "neo4j/${GVE_NEO4J_PASSWORD:?set GVE_NEO4J_PASSWORD to a password of 8 or more characters}"
      NEO4J_server_memory_heap_max__size: "${GVE_HEAP_MB:-2048}m"
      NEO4J_server_memory_pagecache_size: "${GVE_PAGE_CACHE_MB:-1024}m"
      NEO4J_dbms_usage__report_enabled: "false"
      NEO4J_server_bolt_telemetry_enabled: "false"
      NEO4J_dbms_security_allow__csv__import__from__file__urls: "false"
      NEO4J_internal_dbms_cypher__ip__blocklist: "0.0.0.0/0,::/0"
      NEO4J_dbms_cypher_forbid__exhaustive__shortestpath: "true"
      NEO4J_db_tx__log_preallocate: "false"
      NEO4J_db_tx__log_rotation_retention__policy: keep_none
    volumes:
      - graph:/data
      - plugins:/plugins
    healthcheck:
      test: ["CMD-SHELL", "NEO4J_USERNAME=neo4j NEO4J_PASSWORD=\"$${NEO4J_AUTH#*/}\" cypher-shell 'RETURN 1'"]
      interval: 15s
      timeout: 15s
      retries: 20

  api:
    build: .
    restart: unless-stopped
    init: true
    stop_grace_period: 30s
    depends_on:
      neo4j:
        condition: service_healthy
    environment:
      GVE_NEO4J_URI: bolt://neo4j:7687
      GVE_NEO4J_PASSWORD: "${GVE_NEO4J_PASSWORD:?set GVE_NEO4J_PASSWORD to a password of 8 or more characters}"
      GVE_CORS_ORIGINS: "${GVE_CORS_ORIGINS:-}"
    volumes:
      - images:/images
    ports:
      - "127.0.0.1:${GVE_PORT:-8000}:8000"

volumes:
  graph:
  images:
  plugins:
