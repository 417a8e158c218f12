"""Operations, features and the chain that they build. Imports nothing from the rest."""
