"""The sensitivity table's rows on other prizes, with a higher floor under the weights."""

import argparse

import pandas as pd
from common import silence_notices
from joblib import Parallel, delayed

import pcsrepro
from pcsrepro.beyond.verdict import design, study
from pcsrepro.beyond.verdict.study import EVIDENCE


def row(trial: design.Trial, floor: float) -> dict[str, object]:
    silence_notices()
    instance = pcsrepro.load(trial.map, prizes=trial.prizes)
    options = trial.settings() | design.LIMITS[trial.budget]
    options |= {"seed": trial.seed, "least_weight": floor}
    front = pcsrepro.solve(instance, **options).front
    measures = study.measures(front, study.reference(trial.map, trial.prizes, EVIDENCE))
    return trial._asdict() | {"instance": trial.map} | measures


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--floor", type=float, default=0.1)
    parser.add_argument("--jobs", type=int, default=1)
    options = parser.parse_args()
    trials = [
        t for choice in design.FIRST_CHOICES if choice.prizes for t in design.trials_of(choice)
    ]
    rows = Parallel(options.jobs)(delayed(row)(trial, options.floor) for trial in trials)
    print(pcsrepro.Comparison(pd.DataFrame(rows), "PSA", paired=True, by="choice"))
