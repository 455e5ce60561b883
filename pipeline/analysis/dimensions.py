"""From a case to the pair that it describes, with the defaults that follow from its dimensions."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, fields
from functools import cached_property, lru_cache
from typing import TypeVar

import numpy as np

from skewgear.analysis.defaults import Defaults
from skewgear.case.drawing import Drawing
from skewgear.case.errors import CaseError
from skewgear.case.keys.gear import Gear
from skewgear.case.keys.mounting import Support
from skewgear.case.schema import Case
from skewgear.fem.supports import Bearings
from skewgear.geometry.arrays import Array
from skewgear.geometry.errors import ImpossibleSize
from skewgear.geometry.flank import Flank
from skewgear.geometry.generation.flank_forms import FlankForm
from skewgear.geometry.generation.wheel import Wheel
from skewgear.geometry.generation.worm import Worm
from skewgear.geometry.mating.contact_field import contact_sector, whole_thread
from skewgear.geometry.mating.pair import AssemblyErrors, Pair
from skewgear.geometry.meshing.bodies import WheelBody
from skewgear.geometry.meshing.grading import Grading, wheel_grading, worm_grading
from skewgear.geometry.types import GearType

_DISCS = 60.0, 40.0, 25.0, 15.0, 10.0, 6.0, 4.0  # diameters in modules, in the order in which they are tried

_wheel: Callable[..., Wheel] = lru_cache(maxsize=8)(Wheel)  # so a study's variants share what it has worked out

Teeth = TypeVar("Teeth", int, Array)


@dataclass(frozen=True)
class Design:
    case: Case  # with those defaults filled in
    gear_type: GearType
    pair: Pair
    wheel_body: WheelBody
    worm_bearings: Bearings
    journal_diameter: float
    wheel_bearings: Bearings  # along z
    assumed: tuple[str, ...]  # the keys whose defaults were filled in

    @property
    def flank(self) -> Flank:
        return Flank[self.case.load.flank.upper()]

    @property
    def teeth(self) -> range:
        """Those near the mesh, as the geometry counts them."""
        return self.pair.teeth_near(self.flank)

    @property
    def wheel_grading(self) -> Grading:
        return wheel_grading(self.pair.wheel, self.flank, self.wheel_body.rim_thickness, self.case.fem.refinement)

    @cached_property
    def sector(self) -> tuple[float, float]:
        """The worm's azimuths that are finely meshed."""
        return contact_sector(self.pair.wheel, self.flank)

    @property
    def worm_grading(self) -> Grading:
        return worm_grading(self.pair.worm, self.flank, self.sector, self.case.fem.refinement)

    def tooth_number(self, tooth: Teeth) -> Teeth:
        """As the user counts them."""
        return (tooth - self.teeth.start + (self.case.errors.first_tooth or 1) - 1) % self.pair.wheel.teeth + 1


def design(case: Case) -> Design:
    given, gear, drawing = Defaults(case), case.gear, case.gear.drawing
    with _naming_keys(drawing):
        worm = _worm(gear, drawing, given)
        blank = _gear_type(gear, drawing, worm, given)
        worm = blank.shaped(worm)
        for name in ("hob_oversize", "facet_height"):
            if getattr(case.modification, name) and not blank.hobbed_by_its_worm:
                raise CaseError(f"modification.{name}: does not apply to a {blank.name} wheel, which a rack cuts")
        cutter = blank.cutter(worm, gear.teeth, case.modification.hob_oversize)
        wheel = _wheel(blank, gear.teeth, worm, cutter, gear.edge_chamfer)
        room = np.min(blank.section(np.array(wheel.face_range), wheel.root(np.mean(wheel.face_range)))[0])
        body = WheelBody(wheel, given("gear.rim_thickness", float(min(3 * worm.module, room / 2))))
        pair = Pair(wheel, _thread(wheel, given), _errors(case, worm, blank))
        worm.check_thread(pair.thread)
    if pair.thread[0] < (hob_start := blank.thread_start) - 1e-3:
        key = "gear.hob_start" if hob_start else "gear.thread_length"
        raise CaseError(
            f"{key}: the thread begins at {pair.thread[0]:.4g} mm, before the hob ({hob_start:g} mm), and would cut "
            "into the teeth"
        )
    worm_bearings = _worm_bearings(case, pair, blank, given)
    journal = given("supports.worm.journal_diameter", 2 * float(worm.root_radius + worm.rise(pair.thread[0])))
    wheel_span = given("supports.wheel.span", blank.wheel_outer_diameter / 2)
    wheel_bearings = _bearings(case.supports.wheel, case.supports.wheel.centre, wheel_span, 0)
    return Design(given.filled(), blank, pair, body, worm_bearings, journal, wheel_bearings, given.names)


@contextmanager
def _naming_keys(drawing: Drawing) -> Iterator[None]:
    try:
        yield
    except ImpossibleSize as error:
        raise CaseError(f"gear.{drawing.given_as.get(error.dimension, error.dimension)}: {error.cause}") from None


def _gear_type(gear: Gear, drawing: Drawing, worm: Worm, given: Defaults) -> GearType:
    if gear.centre_distance is None:
        given.drop("gear.profile_shift")  # the centre distance is filled in, in its place
    usual = gear.kind.usual_proportions(worm, drawing.centre_distance) | {"centre_distance": drawing.centre_distance}
    values = {gear.kind.tip_key: 2 * (drawing.centre_distance - worm.working_radius)}  # the addendum has taken it in
    for field in fields(gear.kind):
        if field.name not in values:
            default = usual.get(field.name, field.default)
            values[field.name] = getattr(gear, field.name) if default is None else given(f"gear.{field.name}", default)
    return gear.kind(**{field.name: values[field.name] for field in fields(gear.kind)})


def _worm(gear: Gear, drawing: Drawing, given: Defaults) -> Worm:
    module, tip = drawing.module, drawing.worm_tip_diameter
    angles = zip(("right", "left"), drawing.profile_angles, gear.kind.usual_profile_angles, strict=True)
    right, left = (float(np.radians(own or given(f"gear.profile_angle_{side}", usual))) for side, own, usual in angles)
    depths, mate = (drawing.addendum, drawing.dedendum), (drawing.wheel_addendum, drawing.wheel_dedendum)
    # The arc must leave a profile angle at the hob's tip, in the normal section.
    slant = np.cos(np.arctan2(module * gear.starts, tip - 2 * drawing.addendum * module))
    least_arc = 1.4 * max(depths[1], mate[1]) / np.sin(np.arctan(np.tan(min(right, left)) * abs(slant)))
    arc = given("gear.arc_radius", module * max(5.5, float(least_arc))) if gear.flank_form == "ZT" else None

    def cut_by(disc: float | None) -> Worm:
        form = FlankForm(gear.flank_form, disc, arc)
        return Worm(module, gear.starts, tip, right, left, *depths, form, gear.backlash, drawing.thread_share, mate)

    if gear.flank_form not in ("ZK", "ZT"):
        return cut_by(None)
    # A steep thread with a small profile angle leaves no room for a large disc.
    for modules in _DISCS[:-1]:
        try:
            cut_by(modules * module)
        except ImpossibleSize:
            continue
        return cut_by(given("gear.tool_diameter", modules * module))
    return cut_by(given("gear.tool_diameter", _DISCS[-1] * module))


def _thread(wheel: Wheel, given: Defaults) -> tuple[float, float]:
    start, end = whole_thread(wheel)
    centre = given("gear.thread_centre", float(np.ceil(10 * (start + end) / 2 - 1e-3) / 10) + 0.0)
    length = given("gear.thread_length", float(np.floor(10 * (end - start)) / 10))
    return centre - length / 2, centre + length / 2


def _errors(case: Case, worm: Worm, blank: GearType) -> AssemblyErrors:
    errors, clearance = case.errors, min(worm.clearances)
    for name in ("centre_distance", "wheel_axial"):
        if abs(getattr(errors, name)) > worm.module / 2:
            raise CaseError(f"errors.{name}: must be within half a module ({worm.module / 2:g} mm)")
    for name in ("worm_runout", "worm_lead", "wheel_runout"):
        if (getattr(errors, name) or 0) > min(worm.module / 10, clearance):
            raise CaseError(f"errors.{name}: is more than a tenth of the module, or the clearance; check the unit")
    _, across, along = blank.towards_wheel
    for name, deeper in (("centre_distance", across), ("wheel_axial", -along)):
        if deeper * getattr(errors, name) >= clearance:
            raise CaseError(f"errors.{name}: uses up the clearance of {clearance:.3g} mm, so the tips run on the roots")
    if -worm.taper * errors.worm_axial >= clearance:
        raise CaseError(f"errors.worm_axial: uses up the clearance of {clearance:.3g} mm, so the tips run on the roots")
    if worm.taper * errors.worm_axial > worm.module / 2:
        raise CaseError("errors.worm_axial: draws the tapered thread out of the teeth by more than half a module")
    return AssemblyErrors(
        errors.centre_distance, float(np.radians(errors.shaft_angle)), errors.worm_axial, errors.wheel_axial
    )


def _worm_bearings(case: Case, pair: Pair, gear_type: GearType, given: Defaults) -> Bearings:
    start, end = pair.thread
    centre = given("supports.worm.centre", (start + end) / 2)
    span = 2 * max(end - centre, centre - start) + pair.worm.tip_diameter
    span = max(span, gear_type.least_worm_span(pair.worm, pair.wheel.teeth))
    support = case.supports.worm
    bearings = _bearings(support, centre, given("supports.worm.span", span), int(support.thrust_bearing == "second"))
    for position in bearings.positions:
        if start + 1e-6 < position < end - 1e-6:
            raise CaseError(
                f"supports.worm.span: puts a bearing at {position:.4g} mm, on the thread, which runs from "
                f"{start:.4g} to {end:.4g} mm. "
                "Change it, supports.worm.centre or gear.thread_length."
            )
    return bearings


def _bearings(support: Support, centre: float, span: float, thrust: int) -> Bearings:
    radial, axial = (
        np.inf if each == "rigid" else float(each) for each in (support.radial_stiffness, support.axial_stiffness)
    )
    return Bearings((centre - span / 2, centre + span / 2), thrust, radial, axial)
