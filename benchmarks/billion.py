"""Reduce a grid of a billion states on a local two-process dask cluster, and report the time and the peak memory.

python -m benchmarks.billion        (on Linux, whose count of peak memory it reads)
"""

import resource
import time

import dask.array as da
from dask.distributed import Client

import thermo_kernels as tk


def _peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def main() -> None:
    T, p = da.linspace(330, 600, 40_000, chunks=2000), da.linspace(1e4, 2e6, 25_000, chunks=3125)
    h = tk.fluid("ammonia").props("h", T=T[:, None], p=p)
    with Client(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as client:
        client.run(tk.set_num_threads, 1)
        start = time.perf_counter()
        mean = h.mean().compute()
        seconds, peaks = time.perf_counter() - start, client.run(_peak_megabytes).values()
    print(f"{h.size:.0e} states ({h.nbytes / 1e9:.0f} GB), mean h = {mean:.6g} J/kg, in {seconds:.1f} s")
    print(f"peak memory of the workers: {' and '.join(f'{peak:.0f} MB' for peak in peaks)}")


if __name__ == "__main__":
    main()
