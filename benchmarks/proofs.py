"""How long `pcsrepro solve --method exact` takes, as a whole command on one core."""

import argparse
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
from asymmetric import closed_random, one_way_grid, uneven_traffic
from common import checked_points, print_table, silence_notices
from joblib import Parallel, delayed

import pcsrepro

PROOFS = Path("output/proofs")
# A map of TSPLIB's, and its prizes.
CASES = {
    "att48": ("att48.tsp", "bundled"),
    "berlin52": ("berlin52.tsp", "bundled"),
    "att48-gen2": ("att48.tsp", "gen2"),
    "berlin52-gen3": ("berlin52.tsp", "gen3"),
    "berlin52-random": ("berlin52.tsp", "random"),
    "gr48": ("gr48.tsp", "bundled"),
    "eil51-gen2": ("eil51.tsp", "gen2"),
    "brazil58-heavy": ("brazil58.tsp", str(Path(__file__).with_name("heavy58.prizes"))),
    "ry48p": ("ry48p.atsp", "bundled"),
    "st70": ("st70.tsp", "bundled"),
    "eil76": ("eil76.tsp", "bundled"),
    "kroA100": ("kroA100.tsp", "bundled"),
}
CASES |= {name: (f"{name}.atsp", "bundled") for name in ("ftv35", "ftv44", "ftv47", "ft53")}
CASES |= {name: (f"{name}.atsp", "bundled") for name in ("ftv55", "ftv64")}
# Asymmetric instances of our own: what makes the costs, and the cities, which are also the seed.
GENERATED = {
    f"{kind}{count}": (make_costs, count)
    for kind, make_costs in (
        ("grid", one_way_grid),
        ("closed", closed_random),
        ("traffic", uneven_traffic),
    )
    for count in (40, 50, 70)
}
CASES |= {name: (f"{name}.csv", "bundled") for name in GENERATED}


def source_of(name: str, tsplib: Path) -> tuple[Path, str]:
    """The file of a case, and its prizes."""
    file, prizes = CASES[name]
    return (PROOFS if name in GENERATED else tsplib) / file, prizes


def random_map(count: int, rounded: bool) -> Path:
    places = np.random.default_rng(count).integers(1000, size=(count, 2))
    if rounded:
        path = PROOFS / f"random{count}.tsp"
        lines = [f"DIMENSION: {count}", "EDGE_WEIGHT_TYPE: EUC_2D", "NODE_COORD_SECTION"]
        lines += [f"{city} {x} {y}" for city, (x, y) in enumerate(places, start=1)]
    else:
        path = PROOFS / f"unrounded{count}.csv"
        lines = ["x,y", *(f"{x},{y}" for x, y in places)]
    path.write_text("\n".join(lines))
    return path


def prove(name: str, source: Path, prizes: str) -> tuple[object, ...]:
    silence_notices()
    out = PROOFS / f"{name}.json"
    command = [sys.executable, "-m", "pcsrepro", "solve", source, "--method", "exact"]
    started = time.perf_counter()
    subprocess.run([*command, "--prizes", prizes, "--out", out], check=True, capture_output=True)
    seconds = time.perf_counter() - started
    instance = pcsrepro.load(source, prizes=prizes)
    front = pcsrepro.Front.load(out, instance)
    if not front.exact:
        raise AssertionError(f"{name} is not proven")
    return name, len(checked_points(instance, front)), f"{seconds:.1f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tsplib", type=Path, help="a folder of TSPLIB files")
    parser.add_argument("--jobs", type=int, default=1, help="proofs at a time, a core each")
    args = parser.parse_args()

    PROOFS.mkdir(parents=True, exist_ok=True)
    pcsrepro.solve("ulysses16", "exact", solver="highs")  # compile the kernels
    maps = [*(random_map(count, True) for count in range(23, 31)), random_map(40, False)]
    cases = [(path.stem, path, "random") for path in maps]
    for name, (make_costs, count) in GENERATED.items():
        np.savetxt(PROOFS / f"{name}.csv", make_costs(count, seed=count), "%d", ",")
    cases += [(name, *source_of(name, args.tsplib)) for name in CASES]
    rows = Parallel(args.jobs)(delayed(prove)(*case) for case in cases)
    print_table(["instance", "points", "seconds"], rows)


if __name__ == "__main__":
    main()
