CREATE CONSTRAINT gve_retired_name IF NOT EXISTS FOR (r:RetiredName) REQUIRE r.name IS UNIQUE
