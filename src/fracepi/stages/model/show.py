"""The model's diagrams, and the tables of its values."""

import pandas as pd
from matplotlib.figure import Figure

from fracepi.exhibits.exhibit import Exhibit
from fracepi.exhibits.figures import diagrams
from fracepi.exhibits.results import Results


def flow_diagram_figure(results: Results, exhibit: Exhibit) -> Figure:
    return diagrams.flow_diagram(results, exhibit)


def control_diagram_figure(results: Results, exhibit: Exhibit) -> Figure:
    return diagrams.control_diagram(results, exhibit)


def sweep_flowchart_figure(results: Results, exhibit: Exhibit) -> Figure:
    return diagrams.sweep_flowchart(results, exhibit)


def states_table(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    return _quantities(results, exhibit, "states", "state", "initial_value")


def parameters_table(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    return _quantities(results, exhibit, "parameters", "parameter", "value")


def controls_table(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    rows = [
        (variant, name, control.label, *control.bounds, control.unit)
        for variant in exhibit.variants
        for name, control in results.study.model(variant).section.controls.items()
    ]
    columns = ["variant", "control", "description", "lower", "upper", "unit"]
    return _without_blank_columns(pd.DataFrame(rows, columns=columns))


def inputs_table(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    rows = [
        (variant, name, source.label, source.unit, source.table, source.column)
        for variant in exhibit.variants
        for name, source in results.study.model(variant).section.inputs.items()
    ]
    columns = ["variant", "input", "description", "unit", "table", "column"]
    return _without_blank_columns(pd.DataFrame(rows, columns=columns))


def _quantities(results: Results, exhibit: Exhibit, group: str, key: str, value: str) -> pd.DataFrame:
    rows = []
    for variant in exhibit.variants:
        model = results.study.model(variant)
        given, listed = model.values().given, getattr(model.section, group)
        if group == "parameters" and given["order"] != 1:
            listed = {"order": model.section.order.model_copy(update={"label": "Order"}), **listed}
        for name, quantity in listed.items():
            described = {"description": quantity.label, value: given[name], "unit": quantity.unit}
            raised = {"raised_to_order": name in model.section.raise_to_order}
            extra: dict[str, object] = {**raised} if group == "parameters" and model.section.raise_to_order else {}
            if group == "states" and model.section.orders:
                extra = {"order": model.values().operators[model.states.index(name)].order}
            rows.append({"variant": variant, key: name, **described, **extra, "source": quantity.source})
    return _without_blank_columns(pd.DataFrame(rows, columns=None if rows else ["variant", key]))


def _without_blank_columns(table: pd.DataFrame) -> pd.DataFrame:
    return table.loc[:, (table != "").any() | table.empty]
