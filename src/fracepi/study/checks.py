"""Checks that span a study's sections, in the order in which they run."""

import re

from fracepi.study import model_checks
from fracepi.study.checker import Checker
from fracepi.study.document import Document
from fracepi.study.fields import BASE
from fracepi.study.sections.as_run import check_as_run
from fracepi.study.sections.control import check_control, check_control_references
from fracepi.study.sections.data import check_data
from fracepi.study.sections.economics import check_economics, check_economics_references
from fracepi.study.sections.fit import check_fit
from fracepi.study.sections.ranges import check_ranges
from fracepi.study.sections.reproduction import check_reproduction
from fracepi.study.sections.simulate import check_simulate
from fracepi.study.sections.solver import check_solver
from fracepi.study.study import Study

MAX_MODEL_TEXT = 4_000_000
"""Characters of the model, counted once for each variant."""
NEEDS = {"economics": "control", "budgets": "control", "uncertainty": "economics", "identifiability": "fit"}


def check_study(study: Study, document: Document) -> None:
    spec = study.spec
    checker = Checker(study, document, BASE)
    for section in (key for key, content in document.data.items() if content is None):
        raise checker.error((section,), "the section is empty; remove it, or write {} to take its defaults")
    if BASE in spec.variants:
        raise checker.error(("variants", BASE), f"'{BASE}' names the unchanged model")
    if len(str(document.data["model"])) * len(study.all_variants) > MAX_MODEL_TEXT:
        raise checker.error(("variants",), f"the model and its variants are over {MAX_MODEL_TEXT:,} characters")
    checker.distinct(("variants",), study.all_variants)
    checker.distinct(("control", "strategies"), spec.control.strategies if spec.control else [])
    for section in ("simulate", "reproduction", "control", "economics", "budgets"):
        if getattr(spec, section):
            checker.known((section, "variants"), getattr(spec, section).variants, study.all_variants, "variant")
    for section in ("fit", "uncertainty"):
        if getattr(spec, section):
            checker.known((section, "variant"), [getattr(spec, section).variant], study.all_variants, "variant")
    for variant in study.all_variants:
        _check_variant(Checker(study, document, variant))
    _check_references(checker)


def _check_variant(check: Checker) -> None:
    model_checks.check_declarations(check)
    model_checks.check_dynamics(check)
    if check.runs("control"):
        check_control(check)
        if check.spec.economics:
            check_economics(check)
    model_checks.check_values(check)
    if check.spec.fit and check.spec.fit.variant == check.variant:
        check_fit(check)
    if check.runs("reproduction"):
        check_reproduction(check)
    if check.runs("simulate"):
        check_simulate(check)
    check_solver(check)
    if check.variant != BASE:
        if check.study.as_run(check.variant):
            check_as_run(check)
        model_checks.check_changes(check)


def _check_references(check: Checker) -> None:
    """Names of tables, strategies and variants that one section takes from another."""
    spec, variants = check.spec, check.study.all_variants
    for section, needed in NEEDS.items():
        if getattr(spec, section) and not getattr(spec, needed):
            raise check.error((section,), f"needs a `{needed}` section")
    for name, variant in spec.variants.items():
        check.known(("variants", name, "baseline"), [variant.baseline or BASE], variants, "variant")
    for name, setting in spec.settings.items():
        check.known(("settings", name, "variants"), setting.variants, variants, "variant")
    check_control_references(check)
    check_economics_references(check)
    check_data(check)
    check_ranges(check)
    for group in ("figures", "tables"):
        for key in getattr(spec, group):
            if not re.fullmatch(r"[1-9][0-9]{0,2}|[a-z][a-z_]{0,40}", key):
                raise check.error((group, key), "use a number, or lower-case letters and underscores")
