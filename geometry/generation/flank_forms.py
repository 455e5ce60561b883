"""The flank forms. Each comes down to one curve: w(ρ), half the axial width of the thread space against the radius.

With p the lead per radian, r the reference radius and α the axial angle there:

    ZA          w = w(r) + (ρ - r) tan α
    ZI          w = const + p (t - atan t),   t = sqrt(ρ²/b² - 1),   1/b² = 1/r² + tan²α/p²
    ZN, ZK, ZT  the line along which the tool cuts, screwed back into the axial section

A lathe tool cuts with its edge. A disc cuts where its normal is square to the screw motion, which is the equation of
meshing (docs/model/sources.md). The tool is set until w and its slope are right to 1e-8, far below any gap that counts.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from skewgear.geometry.arrays import Array
from skewgear.geometry.errors import ImpossibleSize
from skewgear.geometry.splines import Spline


@dataclass(frozen=True)
class FlankForm:
    name: Literal["ZA", "ZN", "ZI", "ZK", "ZT"] = "ZA"
    tool_diameter: float | None = None  # of the disc that cuts a ZK or ZT thread, where it meets the reference cylinder
    arc_radius: float | None = None  # of the ZT disc's section


@dataclass(frozen=True)
class Helix:
    """The reference helix of a thread, and the radii between which its profile is wanted."""

    radius: float
    lead_per_radian: float
    pitch: float
    half_depth: float
    half_space: float = 0.25  # of the pitch

    @property
    def lead_angle(self) -> float:
        return float(np.arctan2(self.lead_per_radian, self.radius))


def space_profile(form: FlankForm, helix: Helix, angle: float) -> Spline:
    """The profile that has the axial angle `angle` and the helix's width on the reference cylinder."""
    if form.name == "ZA":
        offsets = np.array([-helix.half_depth, helix.half_depth])
        return Spline(helix.radius + offsets, helix.pitch * helix.half_space + offsets * np.tan(angle))
    if form.name == "ZI":
        radii = helix.radius + np.linspace(-1, 1, 201) * helix.half_depth
        base = base_radius(helix, angle)
        roll = np.sqrt(np.maximum((radii / base) ** 2 - 1, 0))  # inside the base cylinder the flank runs on radially
        involute = helix.lead_per_radian * (roll - np.arctan(roll))
        return Spline(radii, helix.pitch * helix.half_space + involute - involute[100])
    return _set_tool(lambda width, tool_angle: _cut_by_tool(form, helix, width, tool_angle), form, helix, angle)


def base_radius(helix: Helix, angle: float) -> float:
    """The base cylinder of the involute helicoid with this axial angle."""
    return float(1 / np.hypot(1 / helix.radius, np.tan(angle) / helix.lead_per_radian))


def _set_tool(cut: Callable[[float, float], Spline], form: FlankForm, helix: Helix, angle: float) -> Spline:
    """Find the tool's width and angle that leave the wanted space on the reference cylinder."""

    from scipy.optimize import root

    def miss(setting: Array) -> list[Array]:
        profile = cut(setting[0] * helix.pitch, setting[1])
        return [profile(helix.radius) / helix.pitch - helix.half_space, profile(helix.radius, 1) - np.tan(angle)]

    slant = np.cos(helix.lead_angle)
    found = root(miss, [helix.half_space * slant, np.arctan(np.tan(angle) * slant)], tol=1e-12)
    if np.abs(found.fun).max() > 1e-8:
        raise _uncuttable(form)
    return cut(found.x[0] * helix.pitch, found.x[1])


def _cut_by_tool(form: FlankForm, helix: Helix, width: float, angle: float) -> Spline:
    """The profile left by a tool that stands in the thread space, square to the reference helix."""
    height = np.linspace(-1.25, 1.1, 95) * helix.half_depth
    height = height[helix.radius + height > 0.02 * helix.radius]
    if form.arc_radius is None:
        slope_angle = np.full_like(height, angle)
        lateral = width + height * np.tan(angle)
    else:
        sine = np.sin(angle) - height / form.arc_radius
        if sine.min() <= 0 or sine.max() >= 0.95:
            raise ImpossibleSize("arc_radius", "an arc this tight turns past the radial direction within the thread")
        slope_angle = np.arcsin(sine)
        lateral = width + form.arc_radius * (np.cos(slope_angle) - np.cos(angle))

    sin_lead, cos_lead = np.sin(helix.lead_angle), np.cos(helix.lead_angle)
    along, outward = np.zeros_like(height), helix.radius + height  # a lathe tool cuts with its edge itself
    if form.tool_diameter is not None:
        centre, disc_radius = helix.radius + form.tool_diameter / 2, form.tool_diameter / 2 - height
        if disc_radius.min() <= 0:
            raise _uncuttable(form)
        # A disc cuts where its normal is square to the screw motion: a cos(turn) + b sin(turn) = c.
        cos_slope, sin_slope, lead = np.cos(slope_angle), np.sin(slope_angle), helix.lead_per_radian
        reach = disc_radius * cos_slope - lateral * sin_slope
        a, b = reach * sin_lead, sin_slope * (lead * sin_lead + centre * cos_lead)
        c = cos_slope * (centre * sin_lead - lead * cos_lead)
        cuts = np.logical_and.accumulate(np.abs(c) <= np.hypot(a, b))  # it may stop cutting beyond the thread's tip
        turn = np.arcsin((c / np.hypot(a, b))[cuts]) - np.arctan2(a, b)[cuts]
        lateral, disc_radius = lateral[cuts], disc_radius[cuts]
        along, outward = disc_radius * np.sin(turn), centre - disc_radius * np.cos(turn)

    axial = lateral * cos_lead + along * sin_lead
    tangential = along * cos_lead - lateral * sin_lead
    radii = np.hypot(outward, tangential)
    widths = axial - helix.lead_per_radian * np.arctan2(tangential, outward)
    # Deep in a steep thread the cutting line turns back on itself; only the part above counts.
    first = max(np.flatnonzero(np.diff(radii) <= 0), default=-1) + 1
    if (
        first > len(radii) - 4
        or radii[first] > helix.radius - 0.85 * helix.half_depth
        or radii[-1] < helix.radius + helix.half_depth
    ):
        raise _uncuttable(form)
    return Spline(radii[first:], widths[first:])


def _uncuttable(form: FlankForm) -> ImpossibleSize:
    key = "flank_form" if form.tool_diameter is None else "tool_diameter"
    return ImpossibleSize(
        key, f"this {form.name} tool cannot cut the whole depth of so steep a thread at this profile angle"
    )
