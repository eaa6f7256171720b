"""A participant's page, on which the cleaning is reviewed."""
