"""Solids sewn from B-spline faces through sampled points, in gmsh's OpenCASCADE kernel.

gmsh has one set of options and models for a whole process, and resets its signal handlers and locale. So whatever calls
gmsh runs in `GMSH`, and the caller's program neither changes our solids nor is changed by them.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import TypedDict

import gmsh
import numpy as np

from skewgear.geometry.arrays import Array
from skewgear.geometry.side_process import SideProcess

GMSH = SideProcess("gmsh", "skewgear.geometry.meshing.blocks")


class Face(TypedDict):
    """A B-spline surface. The lists are for u, then v."""

    poles: Array  # [v, u, 3]
    degrees: list[int]
    knots: list[list[float]]
    repeats: list[list[int]]


def face_through(samples: Array) -> Face:
    """The face through a grid of points.

    They are taken at equal steps of the parameter, so faces with the same samples on a border have the same border.
    """
    face = Face(poles=samples, degrees=[], knots=[], repeats=[])
    for _ in "vu":
        to_poles, degree, knots, repeats = _interpolation(len(face["poles"]))
        face["poles"] = np.tensordot(to_poles, face["poles"], 1).transpose(1, 0, 2)
        face["degrees"].insert(0, degree)
        face["knots"].insert(0, knots)
        face["repeats"].insert(0, repeats)
    return face


@cache
def _interpolation(count: int) -> tuple[Array, int, list[float], list[int]]:
    from scipy.interpolate import make_interp_spline  # gmsh's process starts faster without it

    spline = make_interp_spline(np.linspace(0, 1, count), np.eye(count), k=min(3, count - 1))
    knots, repeats = np.unique(spline.t, return_counts=True)
    return spline.c, spline.k, knots.tolist(), repeats.tolist()


def write_step(faces: list[Array], path: Path, copies: int = 1) -> None:
    """The solid that the grids enclose, once they are repeated evenly round the z axis."""
    GMSH.call(_write_step, [face_through(samples) for samples in faces], str(path.resolve()), copies)
    with path.open("rb") as file:  # OpenCASCADE need not tell of a full disk
        file.seek(max(path.stat().st_size - 40, 0))
        if b"END-ISO-10303-21" not in file.read():
            raise OSError(f"{path.name} was cut short. Is the disk full?")


@contextmanager
def gmsh_model() -> Iterator[None]:
    """A fresh session, with gmsh's own defaults."""
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        gmsh.model.add("skewgear")
        yield
    finally:
        gmsh.finalize()


def add_solids(skins: list[list[Face]]) -> list[int]:
    """The solids that these faces enclose."""
    occ = gmsh.model.occ
    faces = [list(map(add_face, skin)) for skin in skins]
    solids = [int(occ.addVolume([occ.addSurfaceLoop(tags, sewing=True)])) for tags in faces]
    occ.remove([(2, tag) for tags in faces for tag in tags], recursive=True)  # sewing has copied them
    return solids


def add_face(face: Face) -> int:
    """Its poles stay in the model, since removing them takes as long as meshing."""
    occ, poles = gmsh.model.occ, face["poles"]
    tags = [occ.addPoint(*pole) for pole in poles.reshape(-1, 3).tolist()]
    return int(occ.addBSplineSurface(tags, poles.shape[1], -1, *face["degrees"], [], *face["knots"], *face["repeats"]))


def _write_step(faces: list[Face], path: str, copies: int) -> None:
    with gmsh_model():
        occ = gmsh.model.occ
        original = [(2, add_face(face)) for face in faces]
        skin = list(original)
        for copy in range(1, copies):
            skin += occ.copy(original)
            occ.rotate(skin[-len(original) :], 0, 0, 0, 0, 0, 1, 2 * np.pi * copy / copies)
        solid = occ.addVolume([occ.addSurfaceLoop([tag for _, tag in skin], sewing=True)])
        occ.synchronize()
        # Hidden, since removing the faces that sewing has copied takes a time that grows with their number squared.
        gmsh.model.setVisibility(gmsh.model.getEntities(), 0)
        gmsh.model.setVisibility([(3, solid)], 1, recursive=True)
        gmsh.option.setNumber("Geometry.OCCExportOnlyVisible", 1)
        gmsh.write(path)
