"""The skins of the whole wheel and worm, as grids of points that share their borders: for pictures and for export."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from skewgear.geometry.arrays import Array
from skewgear.geometry.flank import Flank
from skewgear.geometry.meshing.bodies import WheelBody, WormBody
from skewgear.geometry.meshing.finished import FinishedWheel
from skewgear.geometry.meshing.run_out import RunOut
from skewgear.geometry.meshing.sections import BLOCKS, Name, coons, name, section_curves
from skewgear.geometry.splines import Spline

_SKIN = ("top", "flank", "fillet")
_Piece = tuple[Array, dict[Name, Array]]  # stations, and their sections


def tooth_skin(body: FinishedWheel, stations: int) -> list[Array]:
    """One pitch of the wheel, over the blank's whole face. Its sides are left open for the neighbours."""
    wheel = body.wheel
    pieces = list(_pieces(body, *wheel.face_range, stations / np.ptp(wheel.face_range)))
    for end, edge in enumerate(wheel.blank.face_range):
        if edge != wheel.face_range[end]:
            pieces += _run_out(RunOut(wheel, body.rim_thickness, body.reliefs, end), edge, stations)
    faces = []
    for station, curves in pieces:
        # The rim's faces run beside the fillet, so they need as many samples.
        for key in [(part, flank) for part in ("floor", "bottom") for flank in Flank]:
            curves[key] = np.linspace(curves[key][:, 0], curves[key][:, -1], curves["fillet", key[1]].shape[1], axis=1)
        for flank in Flank:
            faces += [
                body.points(station[:, None], *np.moveaxis(curves[part, flank], -1, 0)) for part in (*_SKIN, "bottom")
            ]
            for at in [at for at in (0, -1) if station[at] in wheel.blank.face_range]:
                caps = (coons(*(curves[name(part, flank)][at] for part in parts)) for parts in BLOCKS.values())
                faces += [body.points(station[at] + 0 * cap[..., 0], cap[..., 0], cap[..., 1]) for cap in caps]
    return faces


def _pieces(body: WheelBody, start: float, end: float, density: float, crowding: float = 0.0) -> Iterator[_Piece]:
    """Parted at the tip's corners. Stations stand at `density` to the mm, and closer towards each end by `crowding`."""
    corners = body.wheel.blank.tip_corners(body.wheel.worm)
    inner = [at for at in corners if min(start, end) + 0.01 < at < max(start, end) - 0.01]
    for first, last in pairwise(sorted([start, *inner, end], reverse=end < start)):
        steps = np.linspace(0, 1, max(4, round(density * abs(last - first))))
        station = np.interp(steps + crowding * steps * (1 - steps), [0, 1], [first, last])
        yield station, section_curves(body, station)


def _run_out(body: RunOut, edge: float, stations: int) -> list[_Piece]:
    """The grooves, and then the blank's plain rim, if they end before its edge."""
    start, end = body.grooved
    ends = end != edge
    # A groove narrows as the root of its depth, so its last sections are many and close.
    density = max(stations / np.ptp(body.wheel.face_range), 10 * ends / abs(end - start))
    pieces = list(_pieces(body, start, end, density, 0.8 * ends))
    if ends:
        curves, station = pieces[-1][1], np.linspace(end, edge, 4)
        tip = body.wheel.blank.tip(station, body.wheel.worm)[0]
        for key, curve in curves.items():
            if key[0] in _SKIN:
                curve[-1, :, 1] = tip
            elif key[0] in ("cut", "side", "centre"):  # these lead down from it
                curve[-1, :, 1] = np.linspace(tip, curve[-1, -1, 1], curve.shape[1])
        plain = {key: np.repeat(curve[-1:], len(station), axis=0) for key, curve in curves.items()}
        pieces.append((station, plain))
    return pieces


def worm_skin(
    body: WormBody, thread: tuple[float, float], shaft: tuple[float, float], journal: float, centre: float, step: float
) -> list[Array]:
    """A thread with flat ends, centred on x = `centre` at azimuth 0, on journals of diameter `journal` out to `shaft`.

    Its grids run over cross-sections, so that the ends need no trimming. `step` is their spacing in azimuth.
    """
    worm = body.worm
    lead, curves = worm.lead_per_radian, section_curves(body, np.zeros(1))
    axial = np.linspace(*thread, max(4, int(np.ceil((thread[1] - thread[0]) / lead / step)) + 1))[:, None]
    # A shoulder of no width is no face.
    necks = [min(journal / 2, worm.root_radius + worm.rise(end) - 0.01 * worm.module) for end in thread]
    faces = []
    for curve in (curves[part, flank][0] for flank in Flank for part in _SKIN):
        count = max(len(curve), int(np.ceil(np.ptp(curve[:, 0]) / lead / step)) + 1)
        across, radius = (Spline(np.linspace(0, 1, len(curve)), each)(np.linspace(0, 1, count)) for each in curve.T)
        for start in range(worm.starts):
            face = body.cross_sections(axial, across, radius, centre + start * worm.pitch)
            faces.append(face)
            for edge, end, size in zip(face[[0, -1]], shaft, necks, strict=True):
                neck = edge * np.column_stack([np.ones(count), *[size / np.hypot(*edge[:, 1:].T)] * 2])
                tip = neck * [0, 1, 1] + [end, 0, 0]
                rings = [edge, neck, tip, tip * [1, 0, 0]]
                faces += [np.array(pair) for pair in pairwise(rings) if np.abs(pair[0] - pair[1]).max() > 1e-9]
    return faces


def grid_quads(shape: tuple[int, ...]) -> Array:
    index = np.arange(np.prod(shape)).reshape(shape)
    return np.stack([index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:]], axis=-1).reshape(-1, 4)


def triangles(faces: list[Array]) -> tuple[Array, Array]:
    """Points and triangles of the grids, joined where they meet. Their senses are not made to agree."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import KDTree

    points, cells, count = np.concatenate([face.reshape(-1, 3) for face in faces]), [], 0
    for face in faces:
        quads = count + grid_quads(face.shape[:2])
        diagonals = np.linalg.norm(points[quads[:, :2]] - points[quads[:, 2:]], axis=-1)
        quads = np.where(diagonals[:, :1] <= diagonals[:, 1:], quads, np.roll(quads, 1, axis=1))
        cells += [quads[:, [0, 1, 2]], quads[:, [0, 2, 3]]]
        count += face[..., 0].size
    twins = KDTree(points).query_pairs(1e-8 * np.abs(points).max(), output_type="ndarray")
    group = connected_components(
        coo_array((np.ones(len(twins)), tuple(twins.T)), shape=(count, count)), directed=False
    )[1]
    joined = group[np.concatenate(cells)]
    return points[np.unique(group, return_index=True)[1]], joined[(joined != np.roll(joined, 1, axis=1)).all(axis=1)]


def outward(points: Array, cells: Array) -> Array:
    """The triangles of a closed surface, each turned to face out."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    edges = np.stack([cells, np.roll(cells, -1, axis=1)], axis=-1).reshape(-1, 2).astype(np.int64)  # for the keys
    first, second = np.argsort(edges.min(axis=1) * len(points) + edges.max(axis=1)).reshape(-1, 2).T
    # In a graph, each triangle stands as it is and flipped. Neighbours agree if they run oppositely along their edge.
    count, clash = len(cells), edges[first, 0] == edges[second, 0]
    links = np.concatenate(
        [[first // 3 + count * flip, second // 3 + count * (clash ^ flip)] for flip in (0, 1)], axis=1
    )
    side = connected_components(
        coo_array((np.ones(links.shape[1]), tuple(links)), shape=(2 * count, 2 * count)), directed=False
    )[1]
    cells = np.where((side[:count] == side[0])[:, None], cells, cells[:, ::-1])
    return cells if np.linalg.det(points[cells]).sum() > 0 else cells[:, ::-1]
