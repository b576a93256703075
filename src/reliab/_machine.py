"""The cores and the memory that this process may use."""

import math
import os
import sys
from functools import cache
from pathlib import Path


def default_threads() -> int:
    """OMP_NUM_THREADS if it is set, else the usable cores."""
    asked = os.environ.get("OMP_NUM_THREADS", "").partition(",")[0].strip()
    return int(asked) if asked.isdecimal() and int(asked) > 0 else usable_cores()


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    return min(cores, _core_quota() or cores)


@cache
def default_memory_limit() -> int:
    """Half of the least of the machine's memory, the container's limit and `ulimit -v`."""
    import resource

    limits = [os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")]
    limits += [words[0] for words in _cgroup_numbers("memory.max", "memory/memory.limit_in_bytes")]
    address_space = resource.getrlimit(resource.RLIMIT_AS)[0]
    if address_space != resource.RLIM_INFINITY:
        limits.append(address_space)
    return min(limits) // 2


@cache
def _core_quota() -> int | None:
    return min((math.ceil(quota / period) for quota, period in _cgroup_numbers("cpu.max")), default=None)


def _cgroup_numbers(*names: str) -> list[list[int]]:
    """The numbers in these control files, for this process's group and each above it, where they are set."""
    root = Path("/sys/fs/cgroup")
    own = [Path(line[4:]) for line in _words(Path("/proc/self/cgroup")) if line.startswith("0::/")]
    groups = {Path(), *own, *(parent for group in own for parent in group.parents)}
    files = (_words(root / group / name) for group in groups for name in names)
    return [list(map(int, words)) for words in files if words and all(map(str.isdecimal, words))]


def _words(path: Path) -> list[str]:
    try:
        return path.read_text().split()
    except OSError:
        return []
