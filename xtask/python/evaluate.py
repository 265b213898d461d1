"""Prints the values that another tool gives to a file's assignments, as JSON.

Usage: evaluate.py FORMAT FILE BITS...
"""

import functools
import json
import re
import subprocess
import sys
from pathlib import Path

import dimod
import pytoulbar2
from dimod.serialization import coo


def dimod_value(kind: str, path: str, bits: str) -> float:
    text = Path(path).read_text()
    if kind == "coo":
        bqm = coo.loads(text)
        labels = sorted(bqm.variables)
    else:
        bqm = dimod.BQM.from_serializable(json.loads(text))
        labels = list(bqm.variables)
    return float(bqm.energy(dict(zip(labels, map(int, bits), strict=True))))


def toulbar2_value(path: str, bits: str) -> float:
    network = pytoulbar2.CFN(verbose=-1)
    network.Read(path)
    network.MultipleAssign(list(range(len(bits))), [int(bit) for bit in bits])
    return float(network.Solve()[1])


def opb_value(path: str, bits: str) -> float:
    network = pytoulbar2.CFN(verbose=-1, resolution=0)
    network.Read(path)
    # pytoulbar2 refuses to solve while this is set, though it has read the file.
    network.Option.opb = False
    for number, bit in enumerate(bits, 1):
        network.Assign(f"x{number}", int(bit))
    constant = re.search(r"#objective_constant= (\S+)", Path(path).read_text())
    return float(network.Solve()[1]) + (float(constant[1]) if constant else 0)


def qbsolv_value(path: str, bits: str) -> float:
    """qbsolv no longer installs, so this holds the file to its specification."""
    header, *rows = (line.split() for line in Path(path).read_text().splitlines())
    nodes, couplers = rows[: int(header[4])], rows[int(header[4]) :]
    declared = {i for i, j, _ in nodes if i == j}
    is_declared = all(int(i) < int(j) and {i, j} <= declared for i, j, _ in couplers)
    if not is_declared or (len(declared), len(couplers)) != (
        int(header[4]),
        int(header[5]),
    ):
        sys.exit("the file breaks qbsolv's specification")
    return sum(
        float(weight) for i, j, weight in rows if bits[int(i)] == bits[int(j)] == "1"
    )


def main() -> None:
    kind, path, *assignments = sys.argv[1:]
    readers = {"wcsp": toulbar2_value, "opb": opb_value, "qbsolv": qbsolv_value}
    value = readers.get(kind, functools.partial(dimod_value, kind))
    if kind == "opb" and len(assignments) > 1:
        # toulbar2's settings are global, and it reads only one OPB file in a process.
        command = [sys.executable, __file__, kind, path]
        printed = (subprocess.check_output([*command, bits]) for bits in assignments)
        values = [json.loads(text.splitlines()[-1])[0] for text in printed]
    else:
        values = [value(path, bits) for bits in assignments]
    print(json.dumps(values))


if __name__ == "__main__":
    main()
