"""The smallest and the largest calls: python bench/calls.py"""

import resource
import tempfile
import time
import timeit
import warnings
from pathlib import Path

import reliab

small = reliab.generators.dodecahedron()
for keywords in ({"method": "cmc", "samples": 10_000}, {"method": "exact"}):
    best = min(timeit.repeat(lambda k=keywords: reliab.reliability(small, p=0.9, **k), number=300, repeat=5))
    print(f"30 links, {keywords}: {best / 300 * 1e6:.0f} microseconds a call")

with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
    path = Path(folder, "links.txt")
    with path.open("w") as file:
        file.writelines(f"{u} {v} 0.99\n" for u, v in reliab.generators.grid(708, 708).edges)
    started = time.perf_counter()
    large = reliab.read(path)
print(f"a million links: read in {time.perf_counter() - started:.1f} s")
seconds = reliab.reliability(large, method="cmc", samples=4096).seconds
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
print(f"4,096 samples in {seconds:.1f} s; peak {peak:.0f} MB")
