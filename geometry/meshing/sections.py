r"""The section of one pitch, from the middle of a space to the middle of the next, cut into six four-sided blocks.

Each half has a block for the tooth, one that wraps the fillet, and one for the rim or core:

             tip ----- crest
              /  tooth   |
           work          |
    gap ___/   `-.       |
     |    root     `-.   |
    deep ------------- heart
     |        rim        |
    foot -------------- base

A block's face is the Coons patch of its four curves (1967; seen second hand): the two ruled surfaces between opposite
curves, less the bilinear one between the corners. The blocks' proportions and the numbers of samples are our choice.
"""

import numpy as np

from skewgear.geometry.arrays import Array
from skewgear.geometry.flank import Flank
from skewgear.geometry.meshing.bodies import Body
from skewgear.geometry.splines import Spline

Name = tuple[str, Flank | None]

# Each curve runs from its first corner to its second.
CURVES = {
    "top": ("tip", "crest"),
    "flank": ("tip", "work"),
    "cut": ("work", "heart"),
    "fillet": ("work", "gap"),
    "side": ("gap", "deep"),
    "floor": ("heart", "deep"),
    "rim side": ("deep", "foot"),
    "bottom": ("base", "foot"),
    "centre": ("crest", "heart"),
    "spine": ("heart", "base"),
}
# A block's first and third curves run side by side, and so do its second and fourth.
BLOCKS = {
    "tooth": ("top", "centre", "cut", "flank"),
    "root": ("cut", "floor", "side", "fillet"),
    "rim": ("spine", "bottom", "rim side", "floor"),
}
_SHARED = {"crest", "heart", "base", "centre", "spine"}
_CURVED_SAMPLES, _STRAIGHT_SAMPLES = 15, 4


def name(part: str, flank: Flank) -> Name:
    return part, None if part in _SHARED else flank


def section_curves(body: Body, station: Array) -> dict[Name, Array]:
    """Samples of every curve at every station, as (station, sample, (across, level))."""
    tip, working, root, base = body.levels(station)
    curves: dict[Name, Array] = {}
    fillets = {}
    for flank in Flank:
        curves["flank", flank] = _profile(body, flank, station, np.linspace(tip, working, _CURVED_SAMPLES, axis=1))
        # The fillet meets the root with a level tangent, so its levels crowd there.
        levels = root[:, None] + (working - root)[:, None] * np.linspace(1, 0.01, 25) ** 2
        fillets[flank] = _profile(body, flank, station, levels)
        fillets[flank][:, -1, 1] = root
    middle = (curves["flank", Flank.RIGHT] + curves["flank", Flank.LEFT]) / 2
    space_middle = (fillets[Flank.RIGHT][:, -1, 0] + fillets[Flank.LEFT][:, -1, 0]) / 2
    deep = root - np.minimum(0.9 * body.module, 0.45 * (root - base))

    corners: dict[Name, Array] = {
        ("crest", None): middle[:, 0],
        ("heart", None): np.column_stack([middle[:, -1, 0], deep]),
        ("base", None): np.column_stack([middle[:, -1, 0], base]),
    }
    # Sideways, the centre curve follows the tooth's lean; in level it runs on to the heart.
    curves["centre", None] = np.stack([middle[..., 0], np.linspace(tip, deep, _CURVED_SAMPLES, axis=1)], axis=-1)
    for flank in Flank:
        corners["tip", flank], corners["work", flank] = curves["flank", flank][:, 0], curves["flank", flank][:, -1]
        for corner, level in (("gap", root), ("deep", deep), ("foot", base)):
            corners[corner, flank] = np.column_stack([space_middle - flank * body.pitch / 2, level])
        land = np.linspace(fillets[flank][:, -1], corners["gap", flank], 9, axis=1)[:, 1:]
        curves["fillet", flank] = _evenly(body, station, np.concatenate([fillets[flank], land], axis=1))
        for part, (start, end) in CURVES.items():
            line = np.linspace(corners[name(start, flank)], corners[name(end, flank)], _STRAIGHT_SAMPLES, axis=1)
            curves.setdefault(name(part, flank), line)
    return curves


def coons(first: Array, far: Array, last: Array, near: Array) -> Array:
    """The patch that four border curves span, sampled so that its border is those curves' own splines."""
    if len(far) != len(near):
        # A straight curve has four samples, so its spline is the one cubic through them.
        cubic = np.polynomial.polynomial.polyfit(np.linspace(0, 1, len(far)), far, 3)
        far = np.polynomial.polynomial.polyval(np.linspace(0, 1, len(near)), cubic).T
    u, v = np.linspace(0, 1, len(first))[None, :, None], np.linspace(0, 1, len(near))[:, None, None]
    ruled = (1 - v) * first + v * last
    return ruled + (1 - u) * (near[:, None] - ruled[:, :1]) + u * (far[:, None] - ruled[:, -1:])


def _profile(body: Body, flank: Flank, station: Array, level: Array) -> Array:
    return np.stack([body.across(flank, station[:, None], level), level], axis=-1)


def _evenly(body: Body, station: Array, curve: Array) -> Array:
    """Resampled at equal steps of length, which a spline needs in order not to ring."""
    points = body.points(station[:, None], curve[..., 0], curve[..., 1])
    steps = np.linalg.norm(np.diff(points, axis=1), axis=-1) + 1e-12
    lengths = np.pad(np.cumsum(steps, axis=1), ((0, 0), (1, 0)))
    return np.array(
        [
            np.transpose(
                [Spline(length, each, monotone=True)(np.linspace(0, length[-1], _CURVED_SAMPLES)) for each in samples.T]
            )
            for length, samples in zip(lengths, curve, strict=True)
        ]
    )
