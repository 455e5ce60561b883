"""The influence matrices of tooth and thread, from the cache where it has them.

They are kept for a Young's modulus of 1, so all materials with one Poisson's ratio share them.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np

from skewgear.analysis.hooks import Hooks
from skewgear.contact.compliance.tips import Tip
from skewgear.fem.linear.influence import Influence
from skewgear.geometry.arrays import Array
from skewgear.geometry.elasticity import Elasticity
from skewgear.geometry.meshing.bodies import Body, WheelBody, WormBody
from skewgear.geometry.meshing.grading import Grading
from skewgear.geometry.threads import in_halves, side_by_side
from skewgear.system import MESHING, require


@dataclass(frozen=True)
class Model:
    """All that a body's matrices depend on."""

    body: Body
    grading: Grading
    loaded: tuple[float, float]  # the stations that get patterns and gauges
    material: Elasticity
    profile_angle: float
    module: float
    pitches: int
    friction: bool

    @property
    def tip(self) -> Tip:
        return Tip.of(self.material, self.profile_angle, self.module)


@dataclass(frozen=True)
class Joined:
    influence: Influence
    twice: Array  # what the half-space would count again
    smoothed: bool  # whether the mesh is of a smoothed body


def influences(wheel: Model, worm: Model, hooks: Hooks) -> tuple[Joined, Joined]:
    """The worm is solved while gmsh meshes the wheel, which then takes all cores."""
    of_worm = cache(
        partial(_kept, hooks, worm, _thread, most=1)
    )  # its matrices are too small to gain from BLAS threads
    hooks.progress("Finite elements of the wheel", 0)
    tooth = _kept(hooks, wheel, partial(_tooth, meanwhile=of_worm))
    hooks.progress("Finite elements of the wheel", 1)
    hooks.progress("Finite elements of the worm", 0)
    thread = of_worm()
    hooks.progress("Finite elements of the worm", 1)
    return tooth, thread


def _kept(
    hooks: Hooks, model: Model, solve: Callable[[Model], tuple[Body, Influence]], most: int | None = None
) -> Joined:
    modulus, unit = model.material.youngs_modulus, replace(model, material=replace(model.material, youngs_modulus=1.0))

    def compute() -> dict[str, Array]:
        require(MESHING)
        from skewgear.geometry.meshing.cad import GMSH

        GMSH.prepare()  # while the other libraries load
        from skewgear.contact.compliance.joining import counted_twice, halfspace_share

        with in_halves(most):
            meshed, influence = solve(unit)
            share = halfspace_share(meshed, unit.grading.loaded, influence.patterns, unit.material, unit.tip)
            twice = counted_twice(meshed, influence.local_compliance, share)
        return vars(influence) | {"twice": twice, "smoothed": np.array(meshed is not unit.body)}

    arrays = dict(hooks.cached(unit, compute))
    twice, smoothed = arrays.pop("twice") / modulus, bool(arrays.pop("smoothed"))
    return Joined(Influence(**arrays | {"compliance": arrays["compliance"] / modulus}), twice, smoothed)


# gmsh and scikit-fem load only when the cache lacks a body.


def _tooth(model: Model, meanwhile: Callable[[], object]) -> tuple[Body, Influence]:
    from skewgear.fem.linear.tooth import tooth_influence
    from skewgear.geometry.meshing.bricks import mesh_unfolded

    meshed = side_by_side(partial(mesh_unfolded, model.body, model.grading), meanwhile, most=1)[0]
    body, mesh = meshed
    assert isinstance(body, WheelBody)
    return body, tooth_influence(body, mesh, model.grading, model.loaded, model.material, model.pitches, model.friction)


def _thread(model: Model) -> tuple[Body, Influence]:
    from skewgear.fem.linear.thread import thread_influence
    from skewgear.geometry.meshing.axial_section import mesh_section

    body = model.body
    assert isinstance(body, WormBody)
    mesh = mesh_section(body, model.grading)
    return body, thread_influence(
        body.worm, mesh, model.grading, model.loaded, model.material, model.pitches, model.friction
    )
