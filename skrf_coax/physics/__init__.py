"""Plain functions on arrays, in SI units. They check nothing and know no classes of the package."""
