"""The tables and figures of the replication report, as notebook 9 shows them."""

from functools import cache
from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.figure import Figure

from pcsrepro import plots
from pcsrepro.course.reproduction import protocol_runs
from pcsrepro.course.tables import save_table, say, show_table
from pcsrepro.course.verdict import design, figures, findings, study, tables
from pcsrepro.files.paths import PathLike

_MEDIANS = "Gaps and counts are medians."
_RATIOS = "Gaps are medians. A ratio is PCS's gap ÷ the other's, as a geometric mean."
# The rows of the sensitivity table that the replication report has room for.
_EXCERPT = [
    "defaults",
    "VND forces only the best city",
    "every solution clustered",
    "success only if the centre improves",
    "weights updated every move",
    "narrow VND, 4 s",
    "0.25 s",
]


class Report:
    """Each method shows one finding, and writes its files to `folder` if there is one."""

    def __init__(self, evidence: PathLike | None, folder: PathLike | None) -> None:
        self._all_runs, self._folder = study.evidence(evidence), folder
        self._protocol_runs = cache(protocol_runs)  # they are read only if a finding needs them
        self.runs = self._all_runs[self._all_runs["stage"] == 1]

    def verdicts(self) -> None:
        caption = "The verdicts, by the rules of the study's plan."
        self._table("verdicts", findings.verdicts(self._all_runs), caption)

    def against_psa(self) -> None:
        table = tables.tests_table(findings.against_psa(self.runs), "PSA")
        self._table("claim1-quality", table, f"PCS against PSA. {_RATIOS}")

    def times(self) -> None:
        caption = "Median seconds for equal evaluations, and PCS's seconds ÷ the baseline's."
        self._table("claim2-times", tables.times_table(findings.times(self.runs)), caption)

    def eighth_of_the_time(self) -> None:
        table = tables.tests_table(findings.eighth_of_the_time(self.runs), "PSA")
        self._table("claim2-eighth", table, f"PCS in 1 s against PSA in 8 s. {_RATIOS}")

    def efficiency(self) -> None:
        by_budget = {
            "8 s": findings.efficiency(self.runs),
            "300 s": findings.efficiency_under_protocol(self._protocol_runs()),
        }
        table = tables.efficiency_table(pd.concat(by_budget, names=["budget"]))
        caption = (
            "Runs against the proven fronts. Those of 300 s use the bundled prizes. Shares are "
            "medians, except the worst run's."
        )
        self._table("claim3-efficiency", table, caption)

    def against_rivals(self) -> None:
        table = tables.tests_table(findings.against_baselines(self.runs), "baseline")
        self._table("claim4-rivals", table, f"PCS against VND on PSA's solutions. {_RATIOS}")

    def against_ablations(self) -> None:
        table = tables.tests_table(findings.against_ablations(self.runs), "ablation")
        caption = f"PCS against itself less one part, on {findings.POOLED}. {_RATIOS}"
        self._table("claim4-ablations", table, caption)

    def against_controls(self) -> None:
        """Show the tests that decide claim 4, and a figure of all the tests against controls."""
        if not self._has_second_stage():
            return
        tests = findings.against_controls(self._all_runs)
        whole = tables.controls_table(tests)
        caption = (
            f"PCS against its controls. {_MEDIANS} A ratio is PCS's gap ÷ the control's, as a "
            "geometric mean. Equivalent means that the interval lies within 2/3 to 3/2."
        )
        self._save("claim4-controls", whole, caption)
        is_pooled = whole["instance"] == findings.POOLED
        deciding = whole[is_pooled & (whole["settings"] == design.TUNED)]
        caption = f"Tuned PCS against its tuned controls, on {findings.POOLED}. {_MEDIANS}"
        details = whole.filter(regex="settings|instance|equivalent|perturbations|evaluations")
        self._table("claim4-deciding", deciding.drop(columns=details.columns), caption)
        self._figure("claim4-controls", figures.controls(self._all_runs))

    def ingredients(self) -> None:
        """Show what each ingredient of PCS contributes. The table behind the figure is saved."""
        if not self._has_second_stage():
            return
        runs = self._all_runs
        families = findings.adding_ingredients(runs), findings.removing_ingredients(runs)
        caption = (
            "Adding each ingredient to those before it, and removing it from PCS, on "
            f"{findings.POOLED}. Gaps are geometric means. A ratio is the gap after the change ÷ "
            "the gap before it."
        )
        self._save("ingredients", tables.ingredients_table(*families), caption)
        self._figure("ingredients", figures.ingredients(runs))

    def sensitivity(self) -> None:
        table = tables.tests_table(findings.sensitivity(self._all_runs), "PSA")
        caption = (
            f"PCS against PSA on {findings.POOLED}, at 60 M evaluations unless a time is given. A "
            "row has 15 random prize vectors for each instance; one that names its prizes has that "
            "one vector, with 15 seeds. The narrow VND is the one that forces only the best city. "
            "Gaps are medians."
        )
        self._table("sensitivity", table, caption)
        caption = "The budget is 60 M evaluations unless a time is given. Gaps are medians."
        self._save("sensitivity-excerpt", table[table["choice"].isin(_EXCERPT)], caption)

    def unplanned(self) -> None:
        if not self._has_second_stage():
            return
        table = tables.unplanned_table(findings.unplanned(self._all_runs))
        caption = (
            "Comparisons that were not in the plan, and decide no claim. Gaps are medians. A ratio "
            "is the method's gap ÷ the other's, as a geometric mean."
        )
        self._table("unplanned", table, caption)

    def effects(self) -> None:
        self._figure("effects", figures.effects(self.runs))

    def attainment(self) -> None:
        figure, axes = plt.subplots(1, 2, figsize=(12, 3.8), layout="constrained")
        for ax, (name, runs) in zip(axes, self._long_runs.items(), strict=True):
            results = runs.groupby("method", sort=False)["result"]
            fronts = {str(method): [result.front for result in own] for method, own in results}
            plots.plot_attainment_difference(fronts, runs["reference"].iloc[0], ax=ax)
            ax.set_title(f"{name}, 300 s")
        self._figure("claim1-attainment", figure)

    def convergence(self) -> None:
        figure, axes = plt.subplots(1, 2, figsize=(11, 3.8), layout="constrained")
        for ax, runs in zip(axes, self._long_runs.values(), strict=True):
            plots.plot_convergence(runs, ax=ax)
        self._figure("claim2-convergence", figure)

    @property
    def _long_runs(self) -> dict[str, pd.DataFrame]:
        runs = self._protocol_runs()
        return {name: runs[runs["instance"] == name] for name in design.PAPERS_INSTANCES}

    def _has_second_stage(self) -> bool:
        if not (has_it := findings.has_second_stage(self._all_runs)):
            say("This needs the second stage of the study, which this folder of evidence lacks.")
        return has_it

    def _table(self, name: str, table: pd.DataFrame, caption: str) -> None:
        show_table(table, caption)
        self._save(name, table, caption)

    def _save(self, name: str, table: pd.DataFrame, caption: str) -> None:
        if self._folder:
            save_table(table, Path(self._folder, name), caption)

    def _figure(self, name: str, figure: Figure) -> None:
        if self._folder:
            plots.save_figure(figure, Path(self._folder, f"{name}.png"))


def study_report(evidence: PathLike | None = None, folder: PathLike | None = None) -> Report:
    """Open the study behind the replication report. Notebook 9 shows each of its findings.

    Parameters
    ----------
    evidence : path, optional
        The folder of a study that the `verdict` profile made. By default it is our own.
    folder : path, optional
        Where each table and figure is written when it is shown. By default none is written.

    Returns
    -------
    Report
        Its `runs` is the table of the first stage's runs, and each method shows one finding.

    Examples
    --------
    >>> sorted(course.study_report().runs["map"].unique())
    ['att48', 'berlin52', 'kroA100']
    """
    return Report(evidence, folder)
