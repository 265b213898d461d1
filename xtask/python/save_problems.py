"""Saves random problems as networkx, NumPy, SciPy, pandas and dimod usually do.

Usage: save_problems.py FOLDER SEED
Prints JSON: each file, its meaning, and its optimum.
"""

import itertools
import json
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import dimod
import networkx as nx
import numpy as np
import pandas as pd
import scipy.io
import scipy.sparse
from dimod.serialization import coo

SIZE = 7
Array = np.ndarray[Any, Any]
Savers = dict[str, Callable[[Path], object]]


def optimum(upper: Array, kind: str) -> float:
    bits = np.array(list(itertools.product([0, 1], repeat=SIZE)))
    if kind == "qubo":
        return float(min(x @ upper @ x for x in bits))
    if kind == "cut":
        return float(max((upper * (x[:, None] != x)).sum() for x in bits))
    return float(
        min(s @ np.triu(upper, 1) @ s + upper.diagonal() @ s for s in 2 * bits - 1)
    )


def matrix_savers(matrix: Array) -> Savers:
    names = [f"v{i}" for i in range(SIZE)]
    frame = pd.DataFrame(matrix)
    named = pd.DataFrame(matrix, index=names, columns=names)
    sparse = scipy.sparse.coo_array(matrix)
    triples = pd.DataFrame({"row": sparse.row, "col": sparse.col, "data": sparse.data})
    savers: Savers = {
        "savetxt.txt": lambda path: np.savetxt(path, matrix),
        "savetxt.csv": lambda path: np.savetxt(path, matrix, delimiter=",", header="Q"),
        "savetxt.txt.gz": lambda path: np.savetxt(path, matrix, fmt="%8.3f"),
        "triples.txt": lambda path: np.savetxt(path, triples.to_numpy()),
        "triples.npy": lambda path: np.save(path, triples.to_numpy()),
        "fortran.npy": lambda path: np.save(path, np.asfortranarray(matrix)),
        "sparse.mtx": lambda path: scipy.io.mmwrite(path, sparse),
        "general.mtx": lambda path: scipy.io.mmwrite(path, sparse, symmetry="general"),
        "dense.mtx": lambda path: scipy.io.mmwrite(path, matrix),
        "frame.csv": frame.to_csv,
        "frame.csv.xz": frame.to_csv,
        "frame.csv.bz2": frame.to_csv,
        "no-index.csv": lambda path: frame.to_csv(path, index=False),
        "no-header.csv": lambda path: frame.to_csv(path, header=False),
        "bare.csv": lambda path: frame.to_csv(path, index=False, header=False),
        "named.csv": named.to_csv,
        "named.tsv": lambda path: named.to_csv(path, sep="\t", encoding="utf-16"),
        "european.csv": lambda path: named.to_csv(path, sep=";", decimal=","),
        "printed.txt": lambda path: path.write_text(named.to_string()),
        "triples.csv": triples.to_csv,
        "triples-no-index.csv": lambda path: triples.to_csv(path, index=False),
    }
    for number, dtype in enumerate(["<f8", ">f4", "f2", "c16", "longdouble"]):
        savers[f"type{number}.npy"] = array_saver(matrix.astype(dtype))
    return savers


def array_saver(array: Array) -> Callable[[Path], object]:
    return lambda path: np.save(path, array)


def graph_savers(upper: Array) -> Savers:
    graph = nx.from_numpy_array(upper)
    named = nx.relabel_nodes(graph, {i: f"node{i}" for i in graph})
    grid = nx.relabel_nodes(graph, {i: divmod(i, 3) for i in graph})
    return {
        "weighted.edgelist": lambda path: nx.write_weighted_edgelist(graph, path),
        "weighted.txt": lambda path: nx.write_weighted_edgelist(graph, path),
        "weighted.csv": lambda path: nx.write_weighted_edgelist(
            graph, path, delimiter=","
        ),
        "attributes.txt": lambda path: nx.write_edgelist(graph, path),
        "attributes.csv": lambda path: nx.write_edgelist(named, path, delimiter=","),
        "labelled.txt.bz2": lambda path: nx.write_weighted_edgelist(named, path),
        "tuples.txt": lambda path: nx.write_edgelist(grid, path),
        "directed.txt": lambda path: nx.write_weighted_edgelist(
            graph.to_directed(), path
        ),
        "edges.csv": nx.to_pandas_edgelist(named).to_csv,
        "tuple-edges.csv": lambda path: nx.to_pandas_edgelist(grid).to_csv(
            path, index=False
        ),
        "adjacency.csv": nx.to_pandas_adjacency(named).to_csv,
    }


def dimod_savers(upper: Array, kind: str) -> Savers:
    model = dimod.BQM(
        upper.diagonal(), np.triu(upper, 1), 0, "BINARY" if kind == "qubo" else "SPIN"
    )
    labels = [(0, "a"), "1", 1, -2, "b", 2.5, ((1, 2), 3)]
    named = model.relabel_variables(dict(enumerate(labels)), inplace=False)
    single = dimod.BQM(named, dtype=np.float32)
    savers: Savers = {
        "model.json": lambda path: path.write_text(json.dumps(named.to_serializable())),
        "model.coo": lambda path: path.write_text(
            coo.dumps(model, vartype_header=True)
        ),
        "model.txt": lambda path: path.write_text(coo.dumps(model)),
        "model.bqm": lambda path: path.write_bytes(model.to_file().read()),
        "named.bqm": lambda path: path.write_bytes(single.to_file().read()),
        "version1.bqm": lambda path: path.write_bytes(named.to_file(version=1).read()),
    }
    if kind == "qubo":
        constrained = dimod.CQM()
        constrained.set_objective(
            model.relabel_variables({i: f"x{i}" for i in range(SIZE)}, False)
        )
        savers["model.lp"] = lambda path: path.write_text(dimod.lp.dumps(constrained))
    return savers


def main() -> None:
    folder = Path(sys.argv[1])
    rng = np.random.default_rng(int(sys.argv[2]))
    saved = []
    for kind in ["cut", "qubo", "ising"]:
        upper = np.triu(rng.integers(-9, 10, (SIZE, SIZE)) / 2, int(kind == "cut"))
        strict = np.triu(upper, 1)
        symmetric = (upper + upper.T) / 2 if kind == "qubo" else upper + strict.T
        groups = {
            "upper": matrix_savers(upper),
            "symmetric": matrix_savers(symmetric),
            "tool": graph_savers(upper) if kind == "cut" else dimod_savers(upper, kind),
        }
        for group, savers in groups.items():
            for name, save in savers.items():
                path = folder / f"{kind}-{group}-{name}"
                save(path)
                saved.append(
                    {
                        "file": path.name,
                        "problem": kind,
                        "optimum": optimum(upper, kind),
                    }
                )
    print(json.dumps(saved))


if __name__ == "__main__":
    main()
