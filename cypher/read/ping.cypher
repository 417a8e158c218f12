// The answer tells which member of a cluster runs the transaction.
RETURN 1
