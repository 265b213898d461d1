"""Prints the values that another tool gives to a file's assignments, as JSON.

Usage: evaluate.py FORMAT FILE BITS...
"""

import json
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


def main() -> None:
    kind, path, *assignments = sys.argv[1:]
    if kind == "wcsp":
        values = [toulbar2_value(path, bits) for bits in assignments]
    else:
        values = [dimod_value(kind, path, bits) for bits in assignments]
    print(json.dumps(values))


if __name__ == "__main__":
    main()
