"""The look that all figures share, and where they go."""

import io

import matplotlib

matplotlib.use("Agg")
import matplotlib.pyplot as plt  # noqa: E402
from PIL import Image  # noqa: E402

import eldg  # noqa: E402

FOLDER = eldg.ROOT / "docs/figures"
SCHEME_COLOURS = {"eldg-st1": "C0", "eldg-st2": "C2", "eldg-curved": "C9", "rkdg": "C3", "sldg": "C1", "sldg-qc": "C4"}

plt.rcParams.update({"font.size": 9, "legend.fontsize": 7.5, "lines.markersize": 3.5, "lines.linewidth": 1.2})


def panels(columns, rows=1, size=(4.2, 3.4), **options):
    """A figure, and its axes as a flat list."""
    figsize = (size[0] * columns, size[1] * rows)
    figure, axes = plt.subplots(rows, columns, figsize=figsize, layout="constrained", squeeze=False, **options)
    return figure, list(axes.flat)


def label(degree, scheme):
    return f"P{degree} {scheme.upper()}"


def save(figure, name):
    """Writes a PNG with a palette, a third of the size of one in full colour."""
    full = io.BytesIO()
    figure.savefig(full, dpi=110)
    plt.close(figure)
    FOLDER.mkdir(exist_ok=True)
    path = FOLDER / f"{name}.png"
    Image.open(full).convert("RGB").quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=2).save(path, optimize=True)
    eldg.say(f"wrote {path.relative_to(eldg.ROOT)}")
