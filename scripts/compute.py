"""Run one step of a stage: call its function in `stages/NAME/compute.py`, and write the tables that it returns."""

from pkgutil import resolve_name

from fracepi.pipeline.job import job
from fracepi.stages.task import Task
from fracepi.tabular import join_tables, write_records, write_table

with job(snakemake) as run:
    order = run.order
    folder = run.draft.results / order["study"]
    if not order["function"]:
        for name, (file, _) in order["tables"].items():
            join_tables(order["inputs"][name], folder / file)
    else:
        task = Task(run.study, folder, order["settings"], order["part"], order["inputs"], run.failures)
        tables = resolve_name(order["function"])(task)
        for name, (file, keys) in order["tables"].items() if not task.failures else ():
            table = tables.get(name, [])
            if isinstance(table, list):
                write_records(folder / file, table, [] if table else keys)
            else:
                write_table(folder / file, table)
