from fracepi.stages.registry import table_names as table_names
