"""The fit of the model to the case data."""

from functools import partial

from fracepi.exhibits.kinds import Kind
from fracepi.stages.declaration import Stage, Step, Table
from fracepi.study.study import Study

Fitted = partial(Kind, section="fit", topics=["fit"])


def fitted_variants(study: Study) -> list[str]:
    return [study.section("fit").variant, *study.section("fit").compare]


STAGE = Stage(
    name="fit",
    title="Data and fit",
    position=20,
    notebook="fit",
    when="fit",
    steps=[
        Step(
            rule="fit_model",
            tables={
                "estimates": Table(keys=["variant", "parameter"]),
                "fit_curves": Table(keys=["variant", "column", "period"]),
                "fit_errors": Table(keys=["variant", "parameters", "column"]),
                "fit_summary": Table(keys=["variant"]),
                "fit_starts": Table(keys=["variant", "start"]),
                "forecast": Table(keys=["variant", "column", "period"]),
                "prediction_checks": Table(keys=["variant", "column"]),
            },
            reads=["fit"],
            variants=fitted_variants,
            refitted=False,
        )
    ],
    figures={
        "fit": Fitted(
            caption="The data, and the model at the stated and at the refitted values.",
            tables=["fit_curves", "fit_errors"],
            rank=3,
            added=False,
            each_variant=False,
        ),
        "forecast": Fitted(
            caption="Counts per period, with the fitted mean and its 95% prediction interval. The lower panel has "
            "the residuals: a sound model leaves them within the dotted lines, and without runs of one sign. Shaded "
            "periods, if any, were held out of the fit.",
            tables=["forecast", "prediction_checks"],
            each_variant=False,
        ),
    },
    tables={
        "estimates": Fitted(
            caption="The study's values beside those refitted or derived from the data here.",
            tables=["estimates", "data_quantities"],
            topics=["data", "derive", "fit"],
            rank=5,
            each_variant=False,
        ),
        "fit_errors": Fitted(
            caption="Errors of the fit at the stated and at the refitted values.", tables=["fit_errors"], rank=6
        ),
        "fit_checks": Fitted(
            caption="The likelihood of the fit, the agreement of its starts, and checks of its predictions. "
            "MAE is the mean absolute error in the held-out periods.",
            tables=["fit_summary", "prediction_checks"],
            each_variant=False,
        ),
    },
)
