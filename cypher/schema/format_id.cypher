// Keeps the format marker single when two first loads run at once.
CREATE CONSTRAINT gve_format_id IF NOT EXISTS FOR (f:GveFormat) REQUIRE f.id IS UNIQUE
