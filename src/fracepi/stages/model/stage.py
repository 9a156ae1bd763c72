"""The model as the study file states it, and the optimality system that is derived from it."""

from fracepi.exhibits.kinds import Kind
from fracepi.stages.declaration import Stage, Step

MAX_DIAGRAM_STATES = 24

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
            caption="Compartments and flows. An arrow that leaves a compartment is labelled with its rate per head; "
            "infections are orange.",
            objection=lambda model, spec: "" if model.section.flows else "a flow diagram needs a model with `flows`",
            when=lambda study: study.spec.model.flows and len(study.spec.model.states) <= MAX_DIAGRAM_STATES,
            rank=1,
            added=False,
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
        "controls": Kind(
            caption="The controls and their bounds.", when=lambda study: study.spec.model.controls, rank=3, added=False
        ),
    },
)
