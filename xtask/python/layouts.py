"""Large files in each of the layouts that other tools use, for timing their readers."""

import bz2
import json
import lzma
import math
from pathlib import Path

import dimod
import numpy as np
import zstandard


def save_layouts(folder: Path, entries: int) -> list[str]:
    rng = np.random.default_rng(0)
    size = entries // 10
    ends = np.unique(np.sort(rng.integers(1, size + 1, (entries, 2))), axis=0)
    rows = [(int(i), int(j), int(rng.integers(-9, 10))) for i, j in ends if i != j]

    def listed(form: str, separator: str = "\n") -> str:
        return separator.join(form.format(*row) for row in rows) + "\n"

    def each_variable(form: str) -> str:
        return " ".join(form.format(i) for i in range(1, size + 1))

    counted = f"{size} {len(rows)}\n" + listed("{} {} {}")
    quadratic = [{"id_tail": i, "id_head": j, "coeff": weight} for i, j, weight in rows]
    bqp = {
        "variable_ids": list(range(1, size + 1)),
        "variable_domain": "spin",
        "scale": 1,
    }
    bqp |= {"offset": 0, "linear_terms": [], "quadratic_terms": quadratic}
    functions = listed("{{scope [x{} x{}] costs [0 0 0 {}]}}")
    banner = "%%MatrixMarket matrix coordinate real general"
    products = listed("{2:+} x{0} * x{1}")
    domains = each_variable("x{} 2")
    texts = {
        "edgelist": listed("{} {} {}"),
        "labelled.edgelist": listed("v{} v{} {{'weight': {}}}"),
        "csv": "source,target,weight\n" + listed("{},{},{}"),
        "gph": f"p edge {size} {len(rows)}\n" + listed("e {} {} {}"),
        "mtx": f"{banner}\n{size} {size} {len(rows) + 1}\n"
        + listed("{} {} {}")
        + "1 1 -1\n",
        "sg": counted,
        "qs": counted,
        "qpbo": counted,
        "json": json.dumps(bqp | {"version": "1.0.0"}),
        "qplib": f"name\nQBN\nminimize\n{size}\n{len(rows)}\n"
        + listed("{1} {0} {2}")
        + "0\n" * 10,
        "lp": f"Minimize\n[ {products} ]/2\nBinary\n{each_variable('x{}')}\nEnd",
        "cfn": f"{{problem {{mustbe <1e9}} variables {{{domains}}} [{functions}]}}",
    }
    contents = {name: text.encode() for name, text in texts.items()}
    contents["mc.xz"] = lzma.compress(counted.encode(), preset=1)
    contents["mc.bz2"] = bz2.compress(counted.encode())
    contents["mc.zst"] = zstandard.compress(counted.encode())
    model = dimod.BQM({}, {(i, j): weight for i, j, weight in rows}, 0, "BINARY")
    contents["bqm"] = model.to_file().read()
    for name, content in contents.items():
        (folder / f"{entries}.{name}").write_bytes(content)
    dense = rng.integers(-9, 10, (math.isqrt(entries),) * 2)
    np.save(folder / f"{entries}.npy", dense / 4)
    np.savetxt(folder / f"{entries}.mat", dense, fmt="%d")
    return [f"{entries}.{name}" for name in [*contents, "npy", "mat"]]
