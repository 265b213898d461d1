"""Times pyvcsp against dwave's annealer and dimod's JSON, and prints the figures.

Usage: sampler.py GRAPH...
"""

import json
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import dimod
import numpy as np
import pyvcsp
from dwave.samplers import SimulatedAnnealingSampler


def least_time(call: Callable[[], Any], tries: int) -> tuple[float, Any]:
    times = []
    for _ in range(tries):
        began = time.perf_counter()
        result = call()
        times.append(time.perf_counter() - began)
    return min(times), result


def race(path: Path) -> dict[str, Any]:
    edges = np.loadtxt(path, skiprows=1, dtype=int).tolist()
    model = dimod.BQM.from_ising({}, {(u, v): weight for u, v, weight in edges})
    options = {"num_reads": 32, "num_sweeps": 1000, "seed": 1}
    ours = least_time(lambda: pyvcsp.Sampler().sample(model, threads=1, **options), 5)
    theirs = least_time(lambda: SimulatedAnnealingSampler().sample(model, **options), 2)
    return {
        "name": path.stem,
        "seconds": [ours[0], theirs[0]],
        "means": [ours[1].record.energy.mean(), theirs[1].record.energy.mean()],
    }


def random_model(couplers: int) -> dimod.BQM:
    rng, size = np.random.default_rng(0), couplers // 10
    rows = rng.integers(size, size=couplers)
    columns = (rows + rng.integers(1, size, size=couplers)) % size
    quadratic = (rows, columns, rng.normal(size=couplers))
    return dimod.BQM.from_numpy_vectors(rng.normal(size=size), quadratic, 0, "SPIN")


def by_json(model: dimod.BQM) -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.json")
        path.write_text(json.dumps(model.to_serializable()))
        pyvcsp.read(path)


def main() -> None:
    small, large = random_model(100_000), random_model(1_000_000)
    # The sizes take turns, so that a slow spell of the machine meets both.
    turns = [
        [least_time(partial(pyvcsp.read, model), 1)[0] for model in (small, large)]
        for _ in range(7)
    ]
    figures = {
        "races": [race(Path(path)) for path in sys.argv[1:]],
        "small": min(turn[0] for turn in turns),
        "large": min(turn[1] for turn in turns),
        "json": least_time(partial(by_json, large), 2)[0],
    }
    print(json.dumps(figures))


if __name__ == "__main__":
    main()
