"""Show and save the tables and figures of the replication report, for notebook 9."""

from functools import cached_property
from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.figure import Figure

from pcsrepro import plots
from pcsrepro.beyond.verdict import claims, design, families, figures, findings, study, tables
from pcsrepro.common.paths import PathLike
from pcsrepro.course.reproduction import protocol_runs
from pcsrepro.course.tables import save_table, say, show_table

_MEDIANS = "Gaps and counts are medians."
_RATIOS = "Gaps are medians. A ratio is PCS's gap ÷ the other's, as a geometric mean."
_ANY = "Gaps are medians. A ratio is the method's gap ÷ the other's, as a geometric mean."
_TIES = "A gap below 0.001% counts as 0.001%, so most pairs on burma14 tie."
_CONTROLS = (
    f"{_MEDIANS} A ratio is PCS's gap ÷ the control's, as a geometric mean. Equivalent means that "
    "the interval lies within 2/3 to 3/2."
)


class Report:
    """The study's findings. Each method shows one, and saves it in `folder` if there is one."""

    def __init__(self, evidence: PathLike | None, folder: PathLike | None) -> None:
        self._all_runs = study.evidence(evidence)
        self._folder = folder
        self.runs = self._all_runs[self._all_runs["stage"] == 1]
        self._first_two_stages = self._all_runs[self._all_runs["stage"] < 3]

    def verdicts(self) -> None:
        """Show the verdict on each of the four claims, for the methods as written and tuned."""
        caption = "The verdicts, by the rules of the study's plan."
        self._show_table("verdicts", claims.verdicts(self._all_runs), caption)

    def against_psa(self) -> None:
        """Show the tests of PCS against PSA (claim 1)."""
        table = tables.tests_table(claims.against_psa(self._all_runs), "PSA")
        self._show_table("claim1-quality", table, f"PCS against PSA. {_RATIOS} {_TIES}")
        table = tables.tests_table(findings.against_psa(self.runs), "PSA")
        caption = f"Tuned PCS against tuned PSA, in the study's first stage. {_RATIOS}"
        self._save_table("claim1-first-stage", table, caption)

    def across_forms(self) -> None:
        """Show the tests of the methods as written against the tuned ones."""
        if not self._has_stage(3):
            return
        table = tables.any_methods_table(claims.across_forms(self._all_runs))
        caption = f"The methods as written against the tuned ones, on {families.POOLED}. {_ANY}"
        self._show_table("claim1-across-forms", table, caption)

    def times(self) -> None:
        """Show the seconds that each method takes for equal evaluations (claim 2)."""
        caption = "Median seconds for equal evaluations, and PCS's seconds ÷ the other's."
        table = tables.times_table(claims.times(self._all_runs), "PSA")
        self._show_table("claim2-times", table, caption)
        table = tables.times_table(findings.times(self.runs), "baseline")
        self._save_table(
            "claim2-first-stage", table, f"The tuned form, in the study's first stage. {caption}"
        )

    def eighth_of_the_time(self) -> None:
        """Show the tests of PCS in 1 s against PSA in 8 s (claim 2)."""
        table = tables.tests_table(findings.eighth_of_the_time(self.runs), "PSA")
        self._show_table(
            "claim2-eighth", table, f"Tuned PCS in 1 s against tuned PSA in 8 s. {_RATIOS}"
        )

    def efficiency(self) -> None:
        """Show how many of the points that a run returns are efficient (claim 3)."""
        by_budget = {
            "8 s": claims.efficiency(self._all_runs),
            "300 s": claims.efficiency_under_protocol(self._protocol_runs),
        }
        table = tables.efficiency_table(pd.concat(by_budget, names=["budget"]))
        caption = (
            "Runs against the proven fronts. Those of 300 s use the bundled prizes. Shares are "
            "medians, except the worst run's."
        )
        self._show_table("claim3-efficiency", table, caption)

    def against_baselines(self) -> None:
        """Show the tests of PCS against VND on PSA's solutions (claim 4, first stage)."""
        table = tables.tests_table(findings.against_baselines(self.runs), "baseline")
        self._show_table(
            "claim4-rivals", table, f"Tuned PCS against VND on PSA's solutions. {_RATIOS}"
        )

    def against_ablations(self) -> None:
        """Show the tests of PCS against itself without one of its parts."""
        table = tables.tests_table(findings.against_ablations(self.runs), "ablation")
        caption = f"Tuned PCS against itself less one part, on {families.POOLED}. {_RATIOS}"
        self._show_table("claim4-ablations", table, caption)

    def against_controls(self) -> None:
        """Show the second stage's deciding tests of claim 4, and a figure of all its tests."""
        if not self._has_stage(2):
            return
        tests = findings.against_controls(self._first_two_stages)
        whole = tables.controls_table(tests)
        caption = f"PCS against its controls, in the study's second stage. {_CONTROLS}"
        self._save_table("claim4-controls", whole, caption)
        is_pooled = whole["instance"] == families.POOLED
        deciding = whole[is_pooled & (whole["settings"] == findings.RETUNED)]
        caption = f"Retuned PCS against its retuned controls, on {families.POOLED}. {_MEDIANS}"
        details = whole.filter(regex="settings|instance|equivalent|perturbations|evaluations")
        self._show_table("claim4-deciding", deciding.drop(columns=details.columns), caption)
        self._save_figure("claim4-controls", figures.controls(self._first_two_stages))

    def against_controls_as_written(self) -> None:
        """Show the tests of PCS against its controls as written. Those on burma14 are saved."""
        if not self._has_stage(3):
            return
        whole = tables.controls_table(claims.against_controls(self._all_runs))
        caption = f"PCS against its controls, in the study's third stage. {_CONTROLS} {_TIES}"
        self._save_table("claim4-third-stage", whole, caption)
        pooled = whole[whole["instance"] == families.POOLED]
        details = whole.filter(regex="form|instance|equivalent|perturbations|evaluations")
        caption = f"PCS against its controls, all as written, on {families.POOLED}. {_RATIOS}"
        self._show_table("claim4-as-written", pooled.drop(columns=details.columns), caption)

    def ingredients(self) -> None:
        """Show what each ingredient of PCS contributes. The table behind the figure is saved."""
        if not self._has_stage(2):
            return
        runs = self._first_two_stages
        changes = findings.adding_ingredients(runs), findings.removing_ingredients(runs)
        caption = (
            "Adding each ingredient to those before it, and removing it from tuned PCS, on "
            f"{families.POOLED}. Gaps are geometric means. A ratio is the gap after the change ÷ "
            "the gap before it."
        )
        self._save_table("ingredients", tables.ingredients_table(*changes), caption)
        self._save_figure("ingredients", figures.ingredients(runs))

    def sensitivity(self) -> None:
        """Show the tests of PCS against PSA with one choice changed at a time."""
        table = tables.tests_table(findings.sensitivity(self._first_two_stages), "PSA")
        caption = (
            f"Tuned PCS against tuned PSA on {families.POOLED}, under other choices, at 60 M "
            "evaluations unless a time is given. A row has 15 random prize vectors for each "
            "instance; one that names its prizes has that one vector, with 15 seeds. The narrow "
            "VND is the one that forces only the best city. Every row keeps the weight factor of "
            "1.05, which is too large for an update at every move. Gaps are medians."
        )
        self._show_table("sensitivity", table, caption)

    def unplanned(self) -> None:
        """Show the comparisons that were chosen after the results were known."""
        if not self._has_stage(2):
            return
        table = tables.any_methods_table(findings.unplanned(self._first_two_stages))
        caption = f"Unplanned comparisons in the tuned form, which decide no claim. {_ANY}"
        self._show_table("unplanned", table, caption)

    def effects(self) -> None:
        """Draw the first stage's tests of claims 1 and 4."""
        self._save_figure("effects", figures.effects(self.runs))

    def attainment(self) -> None:
        """Draw where in objective space each method is ahead, in the runs of 300 s."""
        figure, axes = plt.subplots(1, 2, figsize=(12, 3.8), layout="constrained")
        for ax, (name, runs) in zip(axes, self._long_runs.items(), strict=True):
            results = runs.groupby("method", sort=False)["result"]
            fronts = {str(method): [result.front for result in own] for method, own in results}
            plots.plot_attainment_difference(fronts, runs["reference"].iloc[0], ax=ax)
            ax.set_title(f"{name}, {claims.form_of(runs)}, 300 s")
        self._save_figure("claim1-attainment", figure)

    def convergence(self) -> None:
        """Draw the gap over time, in the runs of 300 s."""
        figure, axes = plt.subplots(1, 2, figsize=(11, 3.8), layout="constrained")
        for ax, runs in zip(axes, self._long_runs.values(), strict=True):
            title = plots.plot_convergence(runs, ax=ax).get_title()
            ax.set_title(f"{title}, {claims.form_of(runs)}")
            ax.legend(loc="lower left", frameon=False)  # The automatic place touches PSA's curve.
        self._save_figure("claim2-convergence", figure)

    @cached_property
    def _protocol_runs(self) -> pd.DataFrame:
        return protocol_runs()

    @property
    def _long_runs(self) -> dict[str, pd.DataFrame]:
        runs = self._protocol_runs
        return {name: runs[runs["instance"] == name] for name in design.PAPERS_INSTANCES}

    def _has_stage(self, stage: int) -> bool:
        has_it = families.has_stage(self._all_runs, stage)
        if not has_it:
            say(f"This needs stage {stage} of the study, which this folder of evidence lacks.")
        return has_it

    def _show_table(self, name: str, table: pd.DataFrame, caption: str) -> None:
        show_table(table, caption)
        self._save_table(name, table, caption)

    def _save_table(self, name: str, table: pd.DataFrame, caption: str) -> None:
        if self._folder:
            save_table(table, Path(self._folder, name), caption)

    def _save_figure(self, name: str, figure: Figure) -> None:
        if self._folder:
            plots.save_figure(figure, Path(self._folder, f"{name}.png"))


def study_report(evidence: PathLike | None = None, folder: PathLike | None = None) -> Report:
    """Open the study behind the replication report. Notebook 9 shows each of its findings.

    Parameters
    ----------
    evidence : path, optional
        The folder of a study that the ``verdict`` profile made. By default it is our own.
    folder : path, optional
        Where each table and figure is written when it is shown. By default none is written.

    Returns
    -------
    Report
        Its attribute ``runs`` is the table of the first stage's runs. Each of its methods, such as
        ``verdicts()`` or ``against_controls()``, shows one finding.

    Raises
    ------
    InputError
        If the evidence is incomplete or damaged.

    Examples
    --------
    >>> from pcsrepro import course
    >>> sorted(course.study_report().runs["map"].unique())
    ['att48', 'berlin52', 'kroA100']
    """
    return Report(evidence, folder)
