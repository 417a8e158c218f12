// Deletes an entity. Its mentions become open ones.
MATCH (e:Entity {key: $key})
CALL (e) {
  MATCH (e)<-[mention:MENTIONS]-(m)
  SET m:OpenMention, m.corpus = $corpus, m.pointers = coalesce(m.pointers, []) + mention.pointer
}
DETACH DELETE e
