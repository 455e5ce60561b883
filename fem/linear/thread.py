"""How a worm's flank yields to the patterns of influence.py, by the harmonics of screw_symmetry.py.

Each load or reading is a sum of products: a shape on the section's nodes, times a course along the azimuth. A hat has
a straight course between its stations, and a gauge a single azimuth. A section load is spread over the core's border
where that lies within half a pitch of x = 0, as a bar's stresses are over its section.

The harmonics end at four waves to the hats' spacing. Twice as many change a band's compliance by under 1e-4.
"""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial.legendre import leggauss

from skewgear.fem.faces import plane_stress
from skewgear.fem.linear.influence import SECTION_LOADS, Influence
from skewgear.fem.linear.screw_symmetry import TURNING, Harmonics, section_answers
from skewgear.geometry.arrays import Array
from skewgear.geometry.elasticity import Elasticity
from skewgear.geometry.generation.worm import Worm
from skewgear.geometry.meshing.axial_section import SectionMesh
from skewgear.geometry.meshing.grading import Grading

_WAVES_TO_A_HAT = 4
# [fixed direction, (1, cos θ, sin θ), turning direction]
_FIXED = np.array([np.diag([1, 0, 0]), [[0, 0, 0], [0, 1, 0], [0, 0, -1]], [[0, 0, 0], [0, 0, 1], [0, 1, 0]]])


@dataclass(frozen=True)
class _EdgePoints:
    """Gauss points of some edges. The matrices take values at the mesh's nodes to these points."""

    position: Array
    tangent: Array  # in the turning directions, as long as the point's share of the edge
    value: Array
    slope: Array  # along that tangent


@dataclass(frozen=True)
class _Courses:
    """Functions of the azimuth, each times 1, cos θ and sin θ."""

    spectra: Array  # [3, wave, harmonic, course]
    azimuths: Array  # Gauss points, which give resultants
    pitches: Array  # on which these lie
    weights: Array  # [Gauss point, course]


def thread_influence(
    worm: Worm,
    mesh: SectionMesh,
    grading: Grading,
    sector: tuple[float, float],
    material: Elasticity,
    pitches: int,
    friction: bool = False,
) -> Influence:
    spaces = sum(part.count for start, end, part in grading.along() if sector[0] < (start + end) / 2 < sector[1])
    stations, lead = np.linspace(*sector, spaces + 1), worm.lead_per_radian
    depths = np.sort(worm.depth(mesh.points[np.unique(mesh.flank[:, :2]), 1]))
    depths[[0, -1]] = 0, 1
    harmonics = Harmonics(worm.starts, pitches, int(_WAVES_TO_A_HAT * 2 * np.pi / (stations[1] - stations[0])))
    hats, arcs = _hats(stations, harmonics), _arcs(worm, mesh, harmonics)

    flank, fillet = _edge_points(mesh, mesh.flank, 4), _edge_points(mesh, mesh.fillet, 2)
    area = np.cross(flank.tangent, _onward(flank, lead))
    area *= np.sign(area[:, :1] * grading.loaded)
    size = np.linalg.norm(area, axis=1)
    down = _hat_values(depths, worm.depth(flank.position[:, 1]))
    # The pressure of hats that is nearest to a point force on each, as in influence.py.
    down = down @ np.linalg.inv(down.T @ (size[:, None] * down))
    shapes = {"section": _core_shapes(mesh), "pressure": _nodal(flank, area, down)}
    shapes |= {f"traction {axis}": _nodal(flank, np.outer(size, np.eye(3)[axis]), down) for axis in range(3 * friction)}
    gauges = _gauges(fillet, lead, material)
    smooth = np.hstack([shapes["section"], shapes["pressure"]])
    readers = np.concatenate([[smooth, 0 * smooth], gauges], axis=2)
    answers = section_answers(mesh, lead, material, harmonics, np.hstack(list(shapes.values())), readers)

    ends = np.cumsum([0, *(shape.shape[1] for shape in shapes.values())])
    among = {name: slice(*ends[place : place + 2]) for place, name in enumerate(shapes)}
    azimuths = _gauss(stations, 2)[0]
    courses = {
        "section": np.concatenate(arcs.spectra, axis=-1),
        "pressure": hats.spectra[0],
        "gauge": np.exp(-1j * harmonics.orders[..., None] * azimuths),
    }
    among["gauge"] = slice(smooth.shape[1], None)
    # Of the core's shapes and their three courses, six sums have unit resultants.
    spread = _core_loads()
    spread = spread @ np.linalg.inv(np.hstack(_resultants(worm, mesh, shapes["section"], arcs)) @ spread)

    def response(reader: str, load: str, course: Array | None = None) -> Array:
        own = answers[..., among[reader], among[load]]
        found = harmonics.summed(own, courses[reader], courses[load] if course is None else course)
        found = found @ spread if load == "section" else found
        if reader == "gauge":  # in three blocks
            return found.reshape(pitches, len(azimuths), 3, -1).swapaxes(1, 2).reshape(found.shape)
        return spread.T @ found if reader == "section" else found

    kinds = "section", "pressure"
    stress = np.concatenate([response("gauge", load) for load in kinds], axis=2)
    tractions = [stress[..., :0]]
    for fixed in _FIXED[: 3 * friction]:
        total = np.zeros_like(stress[..., SECTION_LOADS:])
        for turn, axis in np.argwhere(fixed):
            resultant = _resultants(worm, mesh, shapes[f"traction {axis}"], hats)[turn]
            own = response("gauge", f"traction {axis}", hats.spectra[turn]) - stress[..., :SECTION_LOADS] @ resultant
            total += fixed[turn, axis] * own
        tractions.append(total)
    return Influence(
        stations,
        depths,
        np.block([[response(reader, load) for load in kinds] for reader in kinds]),
        _by_load(stress),
        worm.surface(fillet.position[:, 0], fillet.position[:, 1], azimuths[:, None]).reshape(-1, 3),
        np.hstack([np.eye(SECTION_LOADS), _resultants(worm, mesh, shapes["pressure"], hats)[0]]),
        _by_load(np.concatenate(tractions, axis=2)),
    )


def _by_load(stress: Array) -> Array:
    return np.ascontiguousarray(stress.transpose(0, 2, 1), dtype=np.float32)


def _gauss(borders: Array, count: int) -> tuple[Array, Array]:
    """Points and weights, in each space between the borders."""
    (where, weight), halves = leggauss(count), np.diff(borders)[:, None] / 2
    return (borders[:-1, None] + halves * (where + 1)).ravel(), (halves * weight).ravel()


def _hat_values(peaks: Array, at: Array) -> Array:
    return np.column_stack([np.interp(at, peaks, own) for own in np.eye(len(peaks))])


def _edge_points(mesh: SectionMesh, edges: Array, count: int) -> _EdgePoints:
    at, weight = leggauss(count)
    values = np.column_stack([at * (at - 1) / 2, at * (at + 1) / 2, 1 - at**2])
    slopes = np.column_stack([at - 0.5, at + 0.5, -2 * at]) * weight[:, None]
    value, slope = (
        (each @ (edges[..., None] == np.arange(len(mesh.points)))).reshape(count * len(edges), -1)
        for each in (values, slopes)
    )
    return _EdgePoints(value @ mesh.points, np.pad(slope @ mesh.points, ((0, 0), (0, 1))), value, slope)


def _onward(edges: _EdgePoints, lead: float) -> Array:
    """How a radian of azimuth moves the points."""
    radius = edges.position[:, 1]
    return np.column_stack([np.full_like(radius, lead), 0 * radius, radius])


def _nodal(edges: _EdgePoints, forces: Array, sizes: Array) -> Array:
    """[unknown, column], from a force at each point and its size in each column."""
    return (edges.value.T @ (forces[:, :, None] * sizes[:, None]).reshape(len(forces), -1)).reshape(-1, sizes.shape[1])


def _gauges(fillet: _EdgePoints, lead: float, material: Elasticity) -> Array:
    """[power of i k, unknown, reading], as `faces.stress_gauges`."""
    onward, length = _onward(fillet, lead), np.linalg.norm(fillet.tangent, axis=1)[:, None]
    first = fillet.tangent / length
    skew = (onward * first).sum(axis=1)[:, None]
    width = np.linalg.norm(onward - skew * first, axis=1)[:, None]
    second = (onward - skew * first) / width

    def along(scalar: Array, direction: Array) -> Array:
        return (scalar[:, :, None] * direction[:, None]).reshape(len(scalar), -1)

    def by_first(direction: Array) -> Array:
        return np.array([along(fillet.slope / length, direction), 0 * along(fillet.value, direction)])

    def by_second(direction: Array) -> Array:
        turning = np.array([along(fillet.value, direction @ TURNING), along(fillet.value, direction)])
        return (turning - skew * by_first(direction)) / width

    stresses = plane_stress(by_first(first), by_second(second), by_first(second) + by_second(first), material)
    return np.concatenate(stresses, axis=1).swapaxes(1, 2)


def _core_shapes(mesh: SectionMesh) -> Array:
    """Even over the section in each turning direction; then growing with the radius, likewise."""
    side = _edge_points(mesh, mesh.side, 3)
    area, radius = np.abs(side.tangent[:, 1]) * side.position[:, 1], side.position[:, 1:]
    return np.hstack([_nodal(side, np.outer(area, axis), radius**power) for power in (0, 1) for axis in np.eye(3)])


def _core_loads() -> Array:
    """[course and core's shape, 6]: three forces, a torque and two bending moments, of any size."""
    loads = np.zeros((SECTION_LOADS, 3, 6))
    loads[:3, :, :3], loads[3, 0, 5], loads[4, 2, 3], loads[5, 1, 3] = _FIXED, 1, 1, 1
    return loads.reshape(SECTION_LOADS, -1).T


def _turned(spectra: list[Array]) -> Array:
    """Times 1, cos θ and sin θ, from the integrals at k, k - 1 and k + 1."""
    return np.array([spectra[0], (spectra[1] + spectra[2]) / 2, (spectra[1] - spectra[2]) / 2j])


def _hats(stations: Array, harmonics: Harmonics) -> _Courses:
    """As in depth, each is the sum of hats that is nearest to a point force on one."""
    azimuths, weight = _gauss(stations, 4)
    values = _hat_values(stations, azimuths)
    nearest = np.linalg.inv(values.T @ (weight[:, None] * values))
    within, weights = _gauss(stations[:2] - stations[0], 6 * _WAVES_TO_A_HAT)
    slopes = weights[:, None] * _hat_values(stations[:2] - stations[0], within)
    spectra = []
    for shift in (0, -1, 1):
        orders = harmonics.orders[..., None] + shift
        halves, onward = np.exp(-1j * orders * within) @ slopes, np.exp(-1j * orders * stations[:-1])
        spectra.append(halves[..., :1] * onward @ nearest[:-1] + halves[..., 1:] * onward @ nearest[1:])
    return _Courses(_turned(spectra), azimuths, 0 * azimuths, weight[:, None] * values @ nearest)


def _arcs(worm: Worm, mesh: SectionMesh, harmonics: Harmonics) -> _Courses:
    """One course, which is 1 on an arc of each thread's border."""
    threads, arc = np.arange(worm.starts), 2 * np.pi / worm.starts
    middles = -mesh.points[mesh.leaders, 0].mean() / worm.lead_per_radian - arc * threads
    back, spectra = np.exp(-1j * np.outer(harmonics.phases, threads))[..., None], []
    for shift in (0, -1, 1):
        orders = harmonics.orders[..., None] + shift
        spectra.append(arc * np.sinc(orders / worm.starts) * (np.exp(-1j * orders * middles) @ back))
    within, weight = _gauss(np.array([-arc, arc]) / 2, 16)
    azimuths, weights = (middles[:, None] + within).ravel(), np.tile(weight, worm.starts)[:, None]
    return _Courses(_turned(spectra), azimuths, np.repeat(threads, len(within)), weights)


def _resultants(worm: Worm, mesh: SectionMesh, shapes: Array, courses: _Courses) -> list[Array]:
    """[6, course and shape]: force and moment about the origin, with the courses times 1, cos θ and sin θ."""
    (axial, radius), forces = mesh.points.T, shapes.reshape(len(mesh.points), 3, -1)
    lever = np.column_stack([axial, radius, 0 * radius])[..., None]
    force, moment = forces.sum(axis=0), np.cross(lever, forces, axis=1).sum(axis=0)
    turns = np.array([np.ones_like(courses.azimuths), np.cos(courses.azimuths), np.sin(courses.azimuths)])
    axes = np.einsum("ftd,tg->gfd", _FIXED, turns)
    slide = worm.lead_per_radian * courses.azimuths + worm.pitch * courses.pitches
    moment = moment + slide[:, None, None] * np.cross([1, 0, 0], force, axisb=0, axisc=0)
    wrenches = np.concatenate([axes @ force, axes @ moment], axis=1)
    return [np.einsum("gws,gc->wcs", wrenches, turn[:, None] * courses.weights).reshape(6, -1) for turn in turns]
