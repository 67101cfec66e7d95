"""Files in and out: Touchstone, CITIfile, tables and TOML descriptions."""
