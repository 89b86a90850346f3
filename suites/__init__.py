"""The built-in tasks and families. Internal: they are reached by name, through the registry."""
