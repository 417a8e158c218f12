// Users' queries that the server is still working on, even if they have been told to end.
SHOW TRANSACTIONS YIELD transactionId, metaData, estimatedUsedHeapMemory
WHERE metaData.gve_query IS NOT NULL
RETURN metaData.gve_query AS label, transactionId AS id, coalesce(estimatedUsedHeapMemory, 0) AS bytes
