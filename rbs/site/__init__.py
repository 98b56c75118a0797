"""A site's tables, the checks across their rows, and the flat arrays that the models run on."""
