"""Holds the optima that vcsp proves on random wcsp files against toulbar2's.

Usage: larger_domains.py VCSP
"""

import itertools
import json
import random
import subprocess
import sys
import tempfile
from pathlib import Path

import pytoulbar2

FILES = 60
FORBIDDEN = 10_000


def random_wcsp(rng: random.Random) -> str:
    """Tables on up to three variables of up to five values, with forbidden tuples."""
    sizes = [5] + [rng.randint(1, 5) for _ in range(rng.randint(3, 15))]
    share_forbidden = rng.choice([0, 0, 0.05, 0.4])
    lines = []
    count = rng.randint(len(sizes), 5 * len(sizes))
    for _ in range(count):
        scope = rng.sample(range(len(sizes)), rng.choice([1, 2, 2, 2, 3]))
        tuples = itertools.product(*(range(sizes[variable]) for variable in scope))
        listed = [values for values in tuples if rng.random() < 0.7]
        lines.append([len(scope), *scope, rng.randint(0, 9), len(listed)])
        for values in listed:
            is_forbidden = rng.random() < share_forbidden
            lines.append([*values, FORBIDDEN if is_forbidden else rng.randint(0, 30)])
    rows = (" ".join(map(str, line)) for line in [sizes, *lines])
    return "\n".join([f"random {len(sizes)} 5 {count} {FORBIDDEN}", *rows, ""])


def toulbar2_optimum(path: Path) -> float | None:
    """In a process of its own, as toulbar2's settings are global."""
    printed = subprocess.check_output([sys.executable, __file__, "--solve", path])
    optimum: float | None = json.loads(printed.splitlines()[-1])
    return optimum


def compare(vcsp: str, folder: Path) -> None:
    infeasible = 0
    for seed in range(FILES):
        path, copy = folder / "random.wcsp", folder / "copy.wcsp"
        path.write_text(random_wcsp(random.Random(seed)))
        command = [vcsp, "solve", str(path), "--json"]
        solved = json.loads(subprocess.check_output(command, stderr=subprocess.DEVNULL))
        is_feasible = solved.get("feasible", True)
        ours = float(solved["best"]["value"]) if is_feasible else None
        theirs = toulbar2_optimum(path)
        if not solved["optimal"] or ours != theirs:
            sys.exit(f"seed {seed}: vcsp gives {solved}, and toulbar2 {theirs}")
        infeasible += ours is None
        if seed % 6 == 0 and ours is not None:
            command = [vcsp, "convert", str(path), "-o", str(copy)]
            subprocess.check_call(command, stderr=subprocess.DEVNULL)
            if toulbar2_optimum(copy) != ours:
                sys.exit(f"seed {seed}: the file that vcsp wrote has another optimum")
    print(f"ok  toulbar2 agrees on {FILES} wcsp files, {infeasible} of them infeasible")


def main() -> None:
    if sys.argv[1] == "--solve":
        network = pytoulbar2.CFN(verbose=-1)
        try:
            network.Read(sys.argv[2])
            solution = network.Solve()
        except network.Contradiction:
            solution = None
        print(json.dumps(solution and solution[1]))
        return
    with tempfile.TemporaryDirectory() as folder:
        compare(sys.argv[1], Path(folder))


if __name__ == "__main__":
    main()
