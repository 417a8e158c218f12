// An ID is unique only within its corpus, so the key is the corpus and the ID, with / between.
CREATE CONSTRAINT gve_entity_key IF NOT EXISTS FOR (e:Entity) REQUIRE e.key IS UNIQUE
