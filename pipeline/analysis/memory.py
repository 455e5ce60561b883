"""Refuses a case that is too large, before anything large is made. The estimates are rough, and lean high."""

import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

import psutil

from skewgear.analysis.dimensions import Design
from skewgear.case.errors import CaseError
from skewgear.contact.resolution import Resolution
from skewgear.contact.solvers.widening import MOST_CELLS, MOST_FACTORED

_BODY = 6e8  # bytes for the finite elements of one body, at fem.refinement = 1
# Linux's control groups, versions 2 and 1: the folder, the limit, the use, and the cached files that count in it.
_GROUPS = {
    "": ("/sys/fs/cgroup", "memory.max", "memory.current", "inactive_file"),
    "memory": ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
}


class NotEnoughMemory(CaseError):
    """The same case may run later, or elsewhere."""


def check_size(design: Design, resolutions: tuple[Resolution, ...]) -> None:
    case = design.case
    touching = max(each.touching for each in resolutions)
    whole = case.contact.flows or case.contact.solver == "published"  # these make the window's whole matrix
    most = MOST_FACTORED if whole else MOST_CELLS
    if touching > most and case.contact.refinement > 1:
        raise CaseError(f"contact.refinement: about {touching:.0f} cells would touch at once; the limit is {most}")
    facing = [len(design.teeth) * each.layout.columns * each.layout.rows for each in resolutions]
    touching = min(touching, most)
    needs = {
        "contact.refinement": 600 * max(facing) + (30 if whole else 4) * touching**2,
        # In service each phase keeps all its facing cells; otherwise only its loaded ones.
        "contact.phases": (case.contact.phases or 0) * (400 * touching + 20 * facing[0] + 200 * sum(facing[1:])),
    }
    if case.contact.compliance == "fem":
        pitches = (design.pair.thread[1] - design.pair.thread[0]) / design.pair.worm.pitch + 4
        needs["fem.refinement"] = _BODY * case.fem.refinement**4
        needs["gear.thread_length"] = 30 * (pitches * 140 * case.fem.refinement**2) ** 2
        needs["gear.teeth"] = 16 * (len(design.teeth) * 170 * case.fem.refinement**2) ** 2
        if case.contact.flows:  # the solids' factors; a duty has its own
            needs["fem.refinement"] += 7e8 * len(resolutions) * case.fem.refinement**4
    if (needed := sum(needs.values())) > (free := free_memory()):
        raise NotEnoughMemory(
            f"{max(needs, key=needs.__getitem__)}: the case needs about {needed / 1e9:.2g} GB of memory, and "
            f"{free / 1e9:.2g} GB is free"
        )


def free_memory() -> float:
    """In bytes: the least that the machine, a container or batch job, a Dask worker and the process's limit leave."""
    process, free = psutil.Process(), [psutil.virtual_memory().available]
    used = process.memory_info()
    free += _left_in_groups(used.rss)
    if hasattr(process, "rlimit") and (most := process.rlimit(psutil.RLIMIT_AS)[0]) != psutil.RLIM_INFINITY:
        free.append(most - used.vms)
    if distributed := sys.modules.get("distributed"):
        with suppress(ValueError):  # this is no worker
            if most := distributed.get_worker().memory_manager.memory_limit:
                free.append(0.95 * most - used.rss)  # beyond that share, Dask ends the worker
    return max(min(free), 0)


def _left_in_groups(own: int) -> Iterator[int]:
    """A limit may be on the process's group, or on any above it. A container sees its own as the top."""
    members = {}
    with suppress(OSError, ValueError):
        lines = (line.split(":", 2) for line in Path("/proc/self/cgroup").read_text().splitlines())
        members = {kind: group for _, kinds, group in lines for kind in kinds.split(",")}
    for kind, (top, limit, usage, idle) in _GROUPS.items():
        group = PurePosixPath(members.get(kind, "").lstrip("/"))
        for folder in (Path(top, each) for each in (group, *group.parents)):
            with suppress(OSError, ValueError):
                most, used = int((folder / limit).read_text()), own
                with suppress(OSError, ValueError, KeyError):
                    parts = dict(line.split() for line in (folder / "memory.stat").read_text().splitlines())
                    cached = int(parts[idle]) + int(parts.get(idle.replace("inactive", "active"), 0))
                    used = max(int((folder / usage).read_text()) - cached, own)
                yield most - used
