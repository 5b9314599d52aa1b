"""A route from a drawing, a map, an alignment or a mesh. Each format has its module."""
