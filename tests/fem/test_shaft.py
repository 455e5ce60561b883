"""The worm on its bearings, against beam theory and statics."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from skewgear.fem.linear.shaft import HeldWorm, Shaft
from skewgear.fem.linear.thread import thread_influence
from skewgear.fem.supports import Bearings
from skewgear.geometry.flank import Flank
from skewgear.geometry.generation.worm import Worm
from skewgear.geometry.meshing.axial_section import mesh_section
from skewgear.geometry.meshing.bodies import WormBody
from skewgear.geometry.meshing.grading import worm_grading
from tests.pairs import STEEL

WORM = Worm(1, 1, 24.4, *np.radians([20, 20]))  # a fine thread on a core of 20 mm
SHAFT = Shaft(WORM, STEEL, (-30, 30), Bearings((-100, 100)), 20)


@cache
def thread():
    body, grading = WormBody(WORM), worm_grading(WORM, Flank.RIGHT, (-0.1, 0.1), 0.7)
    return thread_influence(WORM, mesh_section(body, grading), grading, (-0.1, 0.1), STEEL, SHAFT.period)


def at_middle(shaft):
    """Compliance to an axial and two sideways forces on the section at x = 0."""
    worm = HeldWorm(shaft, thread())
    return np.diag(worm.compliance())[worm.pitches.index(0) * worm.loads_per_pitch :][:3]


def beam(thread_diameter):
    bending = 2 * (70**3 / 20**4 + (100**3 - 70**3) / thread_diameter**4) / 12 * 64 / (np.pi * STEEL.youngs_modulus)
    return bending + 200 / 4 / (0.886 * 100 * np.pi * STEEL.shear_modulus)


def test_the_worm_bends_like_a_beam_a_little_thicker_than_its_core():
    for sideways in at_middle(SHAFT)[1:]:
        assert beam(21) < sideways < beam(20)


def test_bearings_add_their_springs():
    soft = replace(SHAFT, bearings=Bearings((-100, 100), 1, 2e5, 5e5))
    assert at_middle(soft) - at_middle(SHAFT) == pytest.approx([1 / 5e5, 1 / 4e5, 1 / 4e5])


def test_reactions_follow_the_lever_rule():
    first, second = Bearings((-10, 30), thrust=0).reactions() @ [5, 100, 0, 7, 0, 0]
    assert first == pytest.approx([-5, -75, 0, -7, 0, 0])
    assert second == pytest.approx([0, -25, 0, 0, 0, 0])
