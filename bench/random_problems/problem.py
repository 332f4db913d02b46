"""A problem with its true solution, and the link that poses it."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from formulas import product

SQUARE = "(0,1),(0,1)"


@dataclass
class Problem:
    kind: str
    keys: dict
    # The solution at the points (x, y), and a less accurate one that shows how far to trust it.
    solutions: Callable[[np.ndarray, np.ndarray], list]
    length: float = 1
    duration: float = 1

    def link(self) -> str:
        """In units where the domain's side is `length`, and the unit of time `duration`."""
        keys, speed = dict(self.keys), self.length / self.duration
        if (self.length, self.duration) != (1, 1):
            units = {"x": self.length, "y": self.length, "t": self.duration}
            for key, factor in {"initial": 1, "boundary_value": 1, "source": 1 / self.duration, "velocity": speed, "flux": speed}.items():
                if key in keys:
                    formulas = [re.sub(r"\b[xyt]\b", lambda name: f"({name[0]}/{units[name[0]]})", formula) for formula in listed(keys[key])]
                    keys[key] = [product(f"{factor:.12g}", formula) for formula in formulas]
            keys["domain"] = keys["domain"].replace("1", str(self.length))
            keys["diffusion"] = f"{keys.get('diffusion', 0) * speed * self.length:.12g}"
            keys["end_time"] = f"{keys['end_time'] * self.duration:.12g}"
        texts = {key: ",".join(listed(value)).replace("np.where", "if").replace("**", "^") for key, value in keys.items()}
        return "#" + "&".join(f"{key}={text}" for key, text in texts.items() if text != "0" or key.endswith(("initial", "velocity")))


def listed(value) -> list:
    return value if isinstance(value, list) else [str(value)]
