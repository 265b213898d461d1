"""Prints the time and the peak memory of graphfla's build of a protein landscape.

Usage: protein.py CSV
"""

import json
import resource
import sys
import time

import pandas
from graphfla.landscape import ProteinLandscape


def main() -> None:
    table = pandas.read_csv(sys.argv[1], keep_default_na=False)
    began = time.perf_counter()
    ProteinLandscape().build_from_data(
        table["sequences"], table["fitness"], verbose=False
    )
    seconds = time.perf_counter() - began
    kibibytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(json.dumps({"seconds": seconds, "bytes": 1024 * kibibytes}))


if __name__ == "__main__":
    main()
