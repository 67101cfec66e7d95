"""What every result has in common: a `to_dict` that is valid JSON."""

import dataclasses
import math
from typing import Any

import numpy as np


class Result:
    """Base of the result dataclasses."""

    def to_dict(self) -> dict[str, Any]:
        """The fields as JSON values. Complex is {"real": ..., "imag": ...}; infinite or unknown is None."""
        return dict(plain(self))


def plain(value: Any) -> Any:
    """Any result, description or array as JSON values. Fields named with an underscore are left out."""
    if dataclasses.is_dataclass(value):
        names = (field.name for field in dataclasses.fields(value))
        return {name: plain(getattr(value, name)) for name in names if not name.startswith("_")}
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if np.iscomplexobj(value):
        return {"real": plain(value.real), "imag": plain(value.imag)}
    if isinstance(value, np.ndarray | np.generic):
        if value.dtype.kind == "f":
            return np.where(np.isfinite(value), value.astype(object), np.array(None)).tolist()
        return value.tolist()
    return None if isinstance(value, float) and not math.isfinite(value) else value
