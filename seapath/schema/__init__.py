"""How a table of the scenario declares its keys, and how values are parsed and refused."""
