"""From a material's keys to its flow curve.

With a tensile strength R, the curve is level up to the proof strain ε₀ = 0.2 %, and then Hollomon's power law

    σ = yield (ε / ε₀)ⁿ        R = yield (n / (e ε₀))ⁿ

The second is Considère's condition, that a bar necks at ε = n (both seen second hand). The law is kept at 14 points,
between which it errs by under 1 %. With no word on the hardening there is none, which errs on the safe side.
"""

import numpy as np

from skewgear.analysis import materials
from skewgear.analysis.defaults import Defaults
from skewgear.analysis.materials import BODIES, PROOF_STRAIN
from skewgear.case.errors import CaseError
from skewgear.case.keys.materials import HARDENING, Material
from skewgear.case.schema import Case
from skewgear.geometry.roots import root_between
from skewgear.geometry.strength import Strength

LOAD_STEPS = 3
USUAL_CASE = 0.15  # modules; assumed
_STRAINS = np.geomspace(PROOF_STRAIN, 1.0, 14)


def with_flow_defaults(case: Case) -> Case:
    """A named material's hardening, elongation and core, unless the case has given it another strength."""
    if not case.contact.flows:
        return case
    given = Defaults(case)
    given("contact.load_steps", LOAD_STEPS)
    for body in BODIES:
        material = getattr(case.materials, body)
        if np.isinf(materials.strength(material)) and materials.may_be_weaker(case, body):
            raise CaseError(
                f'materials.{body}.yield_strength: is needed with contact.plasticity = "flow"; or give the '
                "material's name, hardness or flow_curve"
            )
        if material.name:
            for name, value in _listed(case, material).items():
                given(f"materials.{body}.{name}", value)
    case = given.filled()
    for body in BODIES:
        _check(getattr(case.materials, body), f"materials.{body}")
    return case


def _listed(case: Case, material: Material) -> dict[str, object]:
    listed = case.materials.listed(material.name or "", "")
    values: dict[str, object] = {}
    if listed.core_yield_strength:
        values["case_depth"] = listed.case_depth or USUAL_CASE * case.gear.drawing.module
        values["core_yield_strength"] = None if material.flow_curve else listed.core_yield_strength
        own_strength = material.core_yield_strength not in (None, listed.core_yield_strength)
    else:
        own_strength = bool(material.case_depth or {"yield_strength", "hardness"} & set(material.own_values(listed)))
    # The list's hardening and elongation belong to its own strength: the core's, where it has one.
    if not own_strength:
        values["elongation"] = listed.elongation
        if all(getattr(material, name) is None for name in HARDENING):
            best = next((name for name in reversed(HARDENING) if getattr(listed, name) is not None), HARDENING[0])
            values[best] = getattr(listed, best)
    return {name: value for name, value in values.items() if value is not None}


def _check(material: Material, table: str) -> None:
    surface, core = materials.strength(material), material.core_yield_strength
    if core and not material.case_depth:
        raise CaseError(f"{table}.case_depth: is needed with core_yield_strength")
    if material.case_depth and not (core or material.flow_curve):
        raise CaseError(f"{table}.core_yield_strength: is needed with case_depth")
    for name in ("case_depth", "tensile_strength", "hardening_modulus"):
        own_strength = material.yield_strength or material.hardness
        if getattr(material, name) is not None and not own_strength:
            raise CaseError(f"{table}.yield_strength: is needed with {name}; or give hardness")
    if material.case_depth and surface < _core(material):
        raise CaseError(f"{table}.core_yield_strength: must not exceed the case's strength of {surface:.0f} MPa")
    if material.tensile_strength and not 1 <= material.tensile_strength / _core(material) <= 6:
        raise CaseError(
            f"{table}.tensile_strength: must be 1 to 6 times the yield strength of {_core(material):.0f} MPa"
        )


def _core(material: Material) -> float:
    if material.flow_curve:
        return float(np.interp(PROOF_STRAIN, *np.transpose(material.flow_curve)))
    return material.core_yield_strength or materials.strength(material)


def strength_of(material: Material) -> Strength | None:
    if np.isinf(surface := materials.strength(material)):
        return None
    core = _core(material)
    if rows := material.flow_curve:
        rows = [[0.0, rows[0][1]]] * (rows[0][0] > 0) + rows
    elif (tensile := material.tensile_strength) and tensile > core:
        power = root_between(lambda n: core * (n / (np.e * PROOF_STRAIN)) ** n - tensile, np.e * PROOF_STRAIN / 2, 1)
        rows = [[0.0, core], *np.column_stack([_STRAINS, core * (_STRAINS / PROOF_STRAIN) ** power]).tolist()]
    else:
        rows = [[0.0, core], [1.0, core + (material.hardening_modulus or 0)]]
    strains, stresses = zip(*rows, strict=True)
    case = (material.case_depth, surface - core) if material.case_depth else ()
    return Strength(materials.elasticity(material), strains, stresses, *case)


def is_brittle(material: Material) -> bool:
    return materials.family(material) == "grey iron"


def flowing(case: Case, body: str) -> Strength | None:
    """Of a body that may yield as a whole. Grey iron dents, but breaks before it bends."""
    material = getattr(case.materials, body)
    return strength_of(material) if case.contact.flows and not is_brittle(material) else None
