"""Coaxial cables for scikit-rf: exact models, link budgets, power ratings and VNA fits."""

from .errors import CoaxError, CoaxWarning

__version__ = "0.1.0"

__all__ = ["CoaxError", "CoaxWarning"]
