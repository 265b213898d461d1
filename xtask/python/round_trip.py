"""Checks that a dimod model is unchanged by `vcsp convert`.

Usage: round_trip.py VCSP
"""

import json
import subprocess
import sys

import dimod


def main() -> None:
    labels = [(0, 1), ("a", 2), -4, 1, "1", "7", 0.5, "c d", "[0]", 10**12]
    linear = {label: float(number) for number, label in enumerate(labels)}
    model = dimod.BQM(linear, {(1, "1"): -2.5, ((0, 1), -4): 1e20}, 3, "BINARY")
    command = [sys.argv[1], "convert", "-", "--to", "bqm"]
    text = json.dumps(model.to_serializable())
    converted = subprocess.run(
        command, input=text, capture_output=True, text=True, check=True
    )
    returned = dimod.BQM.from_serializable(json.loads(converted.stdout))
    if returned != model:
        sys.exit(f"{model} came back as {returned}")


if __name__ == "__main__":
    main()
