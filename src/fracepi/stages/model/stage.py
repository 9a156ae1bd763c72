"""The model as the study file states it, and the optimality system that is derived from it."""

from fracepi.exhibits.kinds import Kind
from fracepi.stages.declaration import Stage, Step
from fracepi.study.model import Model
from fracepi.study.study import Study

MAX_DIAGRAM_STATES = 24


def _objection(model: Model, spec: object) -> str:
    return "" if model.section.flows else "a flow diagram needs a model with `flows`"


def _fits_a_diagram(study: Study) -> bool:
    return bool(study.spec.model.flows) and len(study.spec.model.states) <= MAX_DIAGRAM_STATES


STAGE = Stage(
    name="model",
    title="Model",
    position=0,
    notebook="model",
    steps=[
        Step(
            rule="compile_model",
            files=["optimality.json", "optimality.tex"],
            reads=["fit", "simulate", "control"],
            ignores=["control.scan"],
            describes=["symbol"],
            refitted=False,
        )
    ],
    figures={
        "flow_diagram": Kind(
            caption="Compartments and flows, without control. An arrow that leaves a compartment is labelled with its "
            "rate per head. Heavy boxes are infected and heavy arrows are new infections; broken lines lead to those "
            "from the compartments that cause them.",
            objection=_objection,
            when=_fits_a_diagram,
            rank=1,
            added=False,
        ),
        "control_diagram": Kind(
            caption="The flows again, with the controls. A control that enters through a definition, such as a force "
            "of infection, is in the equations and not here.",
            objection=_objection,
            when=lambda study: _fits_a_diagram(study) and study.spec.model.controls,
        ),
        "sweep_flowchart": Kind(caption="The forward–backward sweep, as it is carried out here.", added=False),
    },
    tables={
        "states": Kind(caption="The states and their initial values.", topics=["states"], rank=1, added=False),
        "parameters": Kind(
            caption="The parameters, their values, and where each value comes from.",
            when=lambda study: study.spec.model.parameters,
            rank=2,
            added=False,
        ),
        "inputs": Kind(
            caption="The data that the equations read as functions of time.", when=lambda study: study.spec.model.inputs
        ),
        "controls": Kind(
            caption="The controls and their bounds.", when=lambda study: study.spec.model.controls, rank=3, added=False
        ),
    },
)
