"""Teeth that flow: against the plastic deck in CalculiX, on finer steps and bricks, and on other pairs."""

from collections import Counter

import numpy as np
import pytest

import skewgear
from skewgear.analysis.overload import regridded
from skewgear.case.loading import changed
from skewgear.contact.plastic.overload import Collapse, jammed
from tests.plausible import check_physics, draw
from tests.runs import CONFIGS, at, result
from tests.verification.plastic_deck import unloaded

pytestmark = pytest.mark.slow
BOTH = pytest.mark.parametrize("name", ["spiroid-yield", "worm-yield"])
TURN, WINDUP = "plasticity.permanent_turn_mrad.max", "contact.windup_mrad.max"
FLOW = {"contact.plasticity": "flow", "contact.allowable_stress": None, "contact.compliance": "fem"}
COARSE = {"fem.refinement": 0.5, "contact.refinement": 0.6, "contact.phases": 1}


@BOTH
def test_against_the_plastic_deck(name):
    own = result(name).summary
    print(f"\n{name}: {at(own, WINDUP):.3f} and {at(own, TURN):.3f} mrad")
    coarse, finer = (unloaded(name, refinement) for refinement in (0.6, 0.85))
    print(coarse, finer, sep="\n")
    assert at(own, WINDUP) == pytest.approx(finer.windup, rel=0.05)
    assert at(own, TURN) == pytest.approx(finer.permanent_turn, rel=0.15)


@BOTH
@pytest.mark.parametrize(("finer", "change"), [({"contact.load_steps": 6}, 0.03), ({"fem.refinement": 1.5}, 0.1)])
def test_finer_steps_and_bricks(name, finer, change):
    assert at(result(name, finer).summary, TURN) == pytest.approx(at(result(name).summary, TURN), rel=change)


def overloads(case):
    """What becomes of it at one, three and ten times first yield."""
    found = skewgear.run(changed(case, {"load.torque": case.load.torque / 20}))
    check_physics(found)
    analysis, plasticity, turns, said = found._analysis, found.summary["plasticity"], [], []
    first, collapse = plasticity["first_yield_torque_Nm"], analysis.overload.push.torques[-1]
    assert 0 < first < collapse
    for torque in (first, 3 * first, 10 * first, 0.9 * collapse):
        mesh = regridded(analysis.design, analysis.sweep.mesh, torque)
        try:
            turns.append(jammed(mesh.phase(0.5), analysis.overload.bodies.flanks[analysis.design.flank], torque)[1])
            said.append("solved")
        except Collapse:
            assert torque > 0.8 * collapse
            said.append("collapsed")
    turns = [1e3 * jam.permanent_turn for jam in turns]
    print(f"first yield {first:.4g} ({plasticity['yields_first']}), collapse {collapse:.4g};", np.round(turns, 3), said)
    assert turns[0] < 1e-3 * max(turns)
    assert np.diff(turns[:3]).min() > -1e-12  # no turn at all is zero only to rounding
    return said


@pytest.mark.parametrize("seed", range(24))
def test_a_random_pair_solves_or_collapses(seed):
    """Every third has materials that do not harden. The last load is nine tenths of collapse."""
    strengths = {"worm": 1000, "wheel": 750 if seed % 2 else 160}
    settings = {f"materials.{body}.yield_strength": own for body, own in strengths.items()}
    if seed % 3:
        settings |= {f"materials.{body}.tensile_strength": own + 150 for body, own in strengths.items()}
    assert Counter(overloads(changed(draw(seed), FLOW | COARSE | settings)))["solved"] >= 2


@pytest.mark.parametrize(
    ("name", "worm", "wheel"),
    [
        ("helical-actuator", "C45", "POM"),
        ("spiroid-tapered", "16MnCr5", "42CrMo4"),
        ("duplex-table", "16MnCr5", "CuSn12Ni2"),
    ],
)
def test_the_other_types(name, worm, wheel):
    materials = {"materials.worm": {"name": worm}, "materials.wheel": {"name": wheel}}
    case = skewgear.load_case(CONFIGS / f"{name}.toml", FLOW | COARSE | materials)
    assert overloads(case).count("solved") >= 2


def test_a_soft_core_collapses_sooner_than_a_worm_that_is_hard_all_through():
    cased = {"materials.worm.yield_strength": 1800, "materials.worm.core_yield_strength": 400}
    thin, deep = (
        result("spiroid-yield", COARSE | cased | {"materials.worm.case_depth": depth}).summary for depth in (0.1, 1.0)
    )
    assert at(thin, TURN) > 2 * at(deep, TURN)
    assert at(thin, "plasticity.collapse_torque_Nm") < 0.9 * at(deep, "plasticity.collapse_torque_Nm")


def test_grey_iron_breaks_and_does_not_flow():
    summary = result("worm-yield", COARSE | {"materials.wheel": {"name": "EN-GJL-250"}}).summary
    stress, plasticity = at(summary, "root_stress.wheel.stress_MPa.max"), summary["plasticity"]
    assert plasticity["breaking_torque_Nm"] == pytest.approx(4000 * 250 / stress)
    assert not {"wheel", "collapse_torque_Nm"} & set(plasticity)
    assert any("breaks and does not flow" in each and "so the tooth breaks" in each for each in summary["warnings"])
