"""The rows and columns of each kind of table. Each has a `variant` column."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from fracepi.exhibits.catalogue import Exhibit
from fracepi.exhibits.results import Results
from fracepi.layout import order_text

Builder = Callable[[Results, Exhibit], pd.DataFrame]


def _columns(table: str, names: str) -> Builder:
    """A kind that only picks columns of a result table."""
    return lambda results, exhibit: results.rows(table, exhibit)[["variant", *names.split()]]


def _at_main_order(table: str, names: str) -> Builder:
    """As `_columns`, at one order unless the exhibit names several. Columns with no values are left out."""

    def build(results: Results, exhibit: Exhibit) -> pd.DataFrame:
        rows = results.rows(table, exhibit)
        if not exhibit.spec.orders:
            main = {variant: results.study.main_order("control", variant) for variant in exhibit.variants}
            rows = rows[rows["order"] == rows["variant"].map(main)]
        order = ["order"] * bool((results[table]["order"] != 1).any())
        return rows[["variant", *order, *names.split()]].dropna(axis=1, how="all")

    return build


def _quantities(group: str, key: str, value: str) -> Builder:
    def build(results: Results, exhibit: Exhibit) -> pd.DataFrame:
        rows = []
        for variant in exhibit.variants:
            model = results.study.model(variant)
            given, listed = model.values().given, getattr(model.section, group)
            if group == "parameters" and given["order"] != 1:
                listed = {"order": model.section.order.model_copy(update={"label": "Order"}), **listed}
            for name, quantity in listed.items():
                described = {"description": quantity.label, value: given[name], "unit": quantity.unit}
                raised = {"raised_to_order": name in model.section.raise_to_order}
                extra = raised if group == "parameters" and model.section.raise_to_order else {}
                rows.append({"variant": variant, key: name, **described, **extra, "source": quantity.source})
        return _without_blank_columns(pd.DataFrame(rows, columns=None if rows else ["variant", key]))

    return build


def _without_blank_columns(table: pd.DataFrame) -> pd.DataFrame:
    return table.loc[:, (table != "").any() | table.empty]


def _controls(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    rows = [
        (variant, name, control.label, *control.bounds, control.unit)
        for variant in exhibit.variants
        for name, control in results.study.model(variant).section.controls.items()
    ]
    columns = ["variant", "control", "description", "lower", "upper", "unit"]
    return _without_blank_columns(pd.DataFrame(rows, columns=columns))


def _estimates(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    fitted = results["estimates"].set_index("parameter")
    variant = fitted["variant"].iloc[0]
    model = results.study.model(variant)
    derived = results["data_quantities"].drop_duplicates("parameter").set_index("parameter")["value"]
    names = [name for name in model.numbers if name in fitted.index or name in model.dynamic_parameters]
    table = fitted.reindex(names).assign(variant=variant, stated=[model.values().given[name] for name in names])
    how = np.select([table.index.isin(fitted.index), table.index.isin(derived.index)], ["fit", "data"], "fixed")
    table["estimate"] = table["estimate"].fillna(derived.astype(float))
    table = table.assign(obtained_by=how).reset_index()
    return table[["variant", "parameter", "stated", "estimate", "obtained_by", "start", "lower", "upper", "at_bound"]]


def _fit_errors(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    rows = results.rows("fit_errors", exhibit)
    rows = rows[rows["column"] == ""] if rows["column"].nunique() == 2 else rows
    return rows.assign(column=rows["column"].replace("", "all"))[
        ["variant", "parameters", "column", "sse", "mape", "r0"]
    ]


def _sensitivity(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    rows = results.rows("sensitivity", exhibit)
    resolved = rows["index"].where(rows["index"].abs() > rows["index_error"], 0.0)
    return rows.assign(index=resolved)[["variant", "parameter", "index"]]


def _equilibria(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    rows = results.rows("equilibria", exhibit)
    table = rows.pivot_table("value", ["variant", "state"], "equilibrium", sort=False).rename_axis(columns=None)
    return (table if "endemic" in table else table.assign(endemic="no endemic state")).reset_index()


def _stability(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    spectrum = results["eigenvalues"]
    spectrum = spectrum[spectrum["imaginary"] >= 0]
    written = [f"{z.real:.3g}" + (f" ± {z.imaginary:.3g}i" if z.imaginary else "") for z in spectrum.itertuples()]
    keys = ["variant", "equilibrium"]
    listed = spectrum.assign(eigenvalues=written).groupby(keys)["eigenvalues"].agg(lambda z: "; ".join(z.head(12)))
    rows = results.rows("stability", exhibit).merge(results["r0"], on="variant").join(listed, on=keys)
    return rows[["variant", "r0", "equilibrium", "stable", "least_angle", "required_angle", "eigenvalues"]]


def _formulas(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    rows = results.rows("formulas", exhibit)
    gap = (rows["formula"] / rows["computed"] - 1).abs().round(12)
    return rows[["variant", "quantity", "state", "formula", "computed"]].assign(relative_gap=gap)


def _descartes(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    rows = results.rows("descartes", exhibit)
    rows = rows[rows["signs"].str.endswith("-" if exhibit.spec.r0 == "above" else "+")]
    signs = pd.DataFrame([list(pattern.replace("-", "−")) for pattern in rows["signs"]], rows.index).add_prefix("c")
    counts = [" or ".join(map(str, range(row.fewest_roots, row.most_roots + 1, 2))) for row in rows.itertuples()]
    return rows[["variant", "case"]].join(signs.fillna("")).assign(positive_roots=counts, applies=rows["applies"])


def _threshold(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    rows = results.rows("threshold", exhibit)
    counts = rows.assign(one=rows["endemic"] == 1, several=rows["endemic"] > 1, stable=rows["endemic_stable"] > 0)
    summary = counts.groupby(["variant", "side"], sort=False).agg(
        sets=("draw", "size"),
        disease_free_stable=("disease_free_stable", "sum"),
        one_endemic_state=("one", "sum"),
        several=("several", "sum"),
        endemic_stable=("stable", "sum"),
        far_starts_attracted=("attracts", "sum"),
    )
    return summary.reset_index()


def _objective(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    table = results.rows("strategies", exhibit).pivot_table("objective", ["variant", "strategy"], "order", sort=False)
    return table.set_axis([f"objective_at_{order_text(order)}" for order in table.columns], axis=1).reset_index()


def _evidence(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    rows = results.rows("strategies", exhibit)
    fixed_grid = ["converged_objective"] * bool((rows["objective"] != rows["converged_objective"]).any())
    names = ["variant", "strategy", "order", "objective", *fixed_grid, "grid_error", "residual", "direct_gap"]
    return rows[[*names, "subset_margin", "verified"]].assign(negative_states=rows["negative"].replace("", "none"))


def _identifiability(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    tables = ["identifiability"] + ["identifiability_incidence"] * bool(
        results.study.section("identifiability").incidence
    )
    names = ["variant", "observation", "parameter", "stated", "estimate", "lower", "upper", "open_side", "verdict"]
    return pd.concat([results[name] for name in tables])[names]


def _whole(table: str) -> Builder:
    return lambda results, exhibit: results.rows(table, exhibit)


BUILDERS: dict[str, Builder] = {
    "states": _quantities("states", "state", "initial_value"),
    "parameters": _quantities("parameters", "parameter", "value"),
    "controls": _controls,
    "data_quantities": _columns("data_quantities", "quantity first last value parameter stated"),
    "estimates": _estimates,
    "fit_errors": _fit_errors,
    "sensitivity": _sensitivity,
    "prcc": _columns("prcc", "output parameter prcc prcc_lower prcc_upper prcc_p spearman"),
    "equilibria": _equilibria,
    "stability": _stability,
    "formulas": _formulas,
    "descartes": _descartes,
    "threshold": _threshold,
    "objective": _objective,
    "evidence": _evidence,
    "outcomes": _at_main_order("strategies", "strategy cost burden averted"),
    "ratios": _at_main_order("strategies", "strategy averted cost iar acer"),
    "against_none": _at_main_order("strategies", "strategy cost averted icer_against_none"),
    "icer": _at_main_order("icer", "strategy effect cost first_round second_round removed_in status icer unresolved"),
    "icer_measures": _at_main_order(
        "icer_measures", "cost_measure effect_measure strategy cost effect status icer unresolved"
    ),
    "identifiability": _identifiability,
    "model_comparison": _whole("model_comparison"),
    "decision": _whole("decision"),
    "budget": _whole("budget"),
}
