"""Cables among other parts: waves, budgets, ratings and radio links."""
