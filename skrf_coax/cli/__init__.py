"""The skrf-coax command: arguments in, tables out, and no physics."""
