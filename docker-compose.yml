# A team's server. docs/deployment.md says how to use it.
services:
  # Gives Neo4j the jar of gve.text and the other Cypher functions, and ends.
  functions:
    build: .
    command: ["cp", "/opt/gve/plugins/gve-functions.jar", "/plugins/"]
    volumes:
      - plugins:/plugins

  neo4j:
    image: neo4j:5.26.30-community
    restart: unless-stopped
    depends_on:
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
    depends_on:
      neo4j:
        condition: service_healthy
    environment:
      GVE_NEO4J_URI: bolt://neo4j:7687
      GVE_NEO4J_PASSWORD: "${GVE_NEO4J_PASSWORD:?set GVE_NEO4J_PASSWORD to a password of 8 or more characters}"
      GVE_CORS_ORIGINS: "${GVE_CORS_ORIGINS:-}"
    ports:
      - "127.0.0.1:${GVE_PORT:-8000}:8000"

volumes:
  graph:
  plugins:
