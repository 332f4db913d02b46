"""Random pieces of a problem on the unit interval or square, as text that both eldg and NumPy read."""

import functools
import math
import random

import numpy as np

NAMES = {"np": np, "pi": np.pi, **{name: getattr(np, name) for name in ("sin", "cos", "exp", "tanh", "abs", "hypot")}}


@functools.cache
def compiled(formula: str):
    return compile(formula, "formula", "eval")


def evaluate(formula: str, **variables) -> np.ndarray:
    shape = np.broadcast_shapes(*map(np.shape, variables.values()))
    return np.broadcast_to(eval(compiled(formula), NAMES, variables), shape).astype(float)


def polynomial(coefficients) -> str:
    """c₀u + c₁u² + c₂u³"""
    terms = [f"{c}*{power}" for c, power in zip(coefficients, ("u", "u**2", "u**3")) if c]
    return total(*terms)


def total(*terms: str) -> str:
    return "+".join(term for term in terms if term != "0").replace("+-", "-") or "0"


def product(*factors: str) -> str:
    factors = [factor for factor in factors if factor != "1"] or ["1"]
    return "0" if "0" in factors else factors[0] if len(factors) == 1 else "*".join(f"({f})" for f in factors)


class Dice(random.Random):
    def number(self, low: float, high: float) -> float:
        return round(self.uniform(low, high), 2)

    def scale(self, low: float, high: float) -> float:
        """Evenly spread in its logarithm."""
        return float(f"{math.exp(self.uniform(math.log(low), math.log(high))):.2g}")

    def chance(self, probability: float) -> bool:
        return self.random() < probability

    def sign(self) -> int:
        return self.choice((-1, 1))

    def profile(self, is_periodic: bool) -> str:
        """Data in x, between 0 and 1."""
        centre, width, low, high = self.number(0.25, 0.75), self.number(0.05, 0.2), self.number(0, 0.4), self.number(0.6, 1)
        low, high = self.choice([(0, 1), (low, high), (high, low)])
        waves = 2 * self.randint(1, 3) if is_periodic else self.number(1, 5)
        return self.choice([
            f"0.5+{self.number(0.1, 0.5)}*sin({waves}*pi*x+{self.number(0, 6)})",
            f"sin({self.randint(1, 2)}*pi*x)**2",
            f"exp(-((x-{centre})/{width / 2})**2)",
            f"np.where(abs(x-{centre})<{width},{high},{low})",
            f"np.where(x<{centre},{high},{low})",
            f"np.where(abs(x-{centre})<{width},1-abs(x-{centre})/{width},0)",
        ])

    def signal(self, end_time: float) -> str:
        """A function of t, between 0 and 1. It switches at multiples of `end_time` / 32, where the references land."""
        switch = round(end_time * self.randint(3, 28) / 32, 9)
        return self.choice([
            "1",
            str(self.number(0.1, 0.9)),
            f"sin({self.number(1, 8)}*t)**2",
            f"exp(-{self.number(0.5, 5)}*t)",
            f"np.where(t<{switch},1,0)",
            f"np.where(t<{switch},{self.number(0, 0.4)},{self.number(0.6, 1)})",
        ])

    def reaction(self) -> tuple:
        """The coefficients of c₀u + c₁u² + c₂u³ + c₃u / (u + c₄)."""
        rate, threshold = self.scale(0.3, 12), self.number(0.2, 0.6)
        return self.choice([
            (-rate, 0, 0, 0, 1),
            (self.number(0.2, 1.5), 0, 0, 0, 1),
            (0, -rate, 0, 0, 1),
            (rate, -rate, 0, 0, 1),
            (round(-rate * threshold, 6), round(rate * (1 + threshold), 6), -rate, 0, 1),
            (0, 0, 0, -self.number(0.2, 2), self.scale(0.02, 0.5)),
        ])


NO_REACTION = (0, 0, 0, 0, 1)


def reaction_text(c: tuple) -> str:
    return total(polynomial(c[:3]), f"{c[3]}*u/(u+{c[4]})" if c[3] else "0")
