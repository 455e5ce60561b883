"""Each flank form against its own definition."""

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

from skewgear.geometry.flank import Flank
from skewgear.geometry.generation.flank_forms import FlankForm
from skewgear.geometry.generation.worm import Worm

FORMS = {
    "ZA": FlankForm("ZA"),
    "ZN": FlankForm("ZN"),
    "ZI": FlankForm("ZI"),
    "ZK": FlankForm("ZK", 150),
    "ZT": FlankForm("ZT", 150, 24),
}
RADII = np.linspace(14.5, 22, 16)


def worm(form):
    return Worm(4, 3, 44, np.radians(22), np.radians(25), form=FORMS.get(form, form))


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(("flank", "angle"), [(Flank.RIGHT, 22), (Flank.LEFT, 25)])
def test_angle_and_thickness_on_the_reference_cylinder(form, flank, angle):
    profile = worm(form).profiles[flank]
    assert profile(18) == pytest.approx(np.pi, abs=1e-6)
    assert np.degrees(np.arctan(profile(18, 1))) == pytest.approx(angle, abs=1e-4)


def test_za_is_straight_in_the_axial_section():
    assert worm("ZA").profiles[Flank.RIGHT](RADII) == pytest.approx(np.pi + (RADII - 18) * np.tan(np.radians(22)))


def test_zi_is_swept_by_the_tangents_of_its_base_helix():
    thread = worm("ZI")
    lead = np.arctan(6 / 18)
    normal_angle = np.arctan(np.tan(np.radians(22)) * np.cos(lead))
    base_lead = np.arccos(np.cos(lead) * np.cos(normal_angle))
    base = 6 / np.tan(base_lead)
    along = np.sqrt(RADII**2 - base**2)
    # The tangent, screwed back into the axial section.
    axial = along * np.tan(base_lead) - 6 * np.arctan2(along, base)
    assert np.ptp(thread.profiles[Flank.RIGHT](RADII) - axial) < 1e-7


def normal_section(thread):
    """Width and height of the space in the plane square to the reference helix."""
    lead, profile = thread.helix.lead_angle, thread.profiles[Flank.RIGHT]
    azimuth = np.zeros_like(RADII)
    for _ in range(40):
        azimuth = -np.arcsin((profile(RADII) + 6 * azimuth) * np.tan(lead) / RADII)
    return (profile(RADII) + 6 * azimuth) / np.cos(lead), RADII * np.cos(azimuth)


def test_zn_is_straight_in_the_normal_section():
    width, height = normal_section(worm("ZN"))
    assert np.abs(np.polyval(np.polyfit(height, width, 1), height) - width).max() < 1e-6


def disc_section(thread, diameter):
    """The widest disc that fits in the space: its half width at each of some radii, by a search round its rim."""
    lead, profile = thread.helix.lead_angle, thread.profiles[Flank.RIGHT]

    def room(turn, radius):
        along, outward, lateral = radius * np.sin(turn), 18 + diameter / 2 - radius * np.cos(turn), 0.0
        for _ in range(30):
            tangential = along * np.cos(lead) - lateral * np.sin(lead)
            axial = profile(np.hypot(outward, tangential)) + 6 * np.arctan2(tangential, outward)
            lateral = (axial - along * np.sin(lead)) / np.cos(lead)
        return lateral

    radii = diameter / 2 + np.linspace(-3, 3, 9)
    return radii, np.array(
        [minimize_scalar(room, bounds=(-0.1, 0.1), args=(r,), options={"xatol": 1e-9}).fun for r in radii]
    )


def test_zk_fits_a_conical_disc():
    radii, widths = disc_section(worm("ZK"), 150)
    assert np.abs(np.polyval(np.polyfit(radii, widths, 1), radii) - widths).max() < 1e-6


def test_zt_fits_a_toroidal_disc_of_the_given_arc():
    radii, widths = disc_section(worm("ZT"), 150)
    fit = np.linalg.lstsq(np.column_stack([2 * radii, 2 * widths, np.ones(9)]), radii**2 + widths**2)[0]
    assert np.hypot(radii - fit[0], widths - fit[1]) == pytest.approx(24, abs=1e-3)
    assert np.diff(worm("ZT").profiles[Flank.RIGHT]([17.9, 18.1], 1)) < 0  # the thread is hollow


def test_zk_tends_to_zi_as_the_disc_grows():
    involute = worm("ZI").profiles[Flank.RIGHT](RADII)
    misses = [
        np.abs(worm(FlankForm("ZK", size)).profiles[Flank.RIGHT](RADII) - involute).max() for size in (100, 1e3, 1e6)
    ]
    assert misses[0] > misses[1] > misses[2]
    assert misses[2] < 1e-4
