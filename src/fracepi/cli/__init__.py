"""The `fracepi` command. Each command imports what it needs when it is called, so that `--help` is quick."""

import io
import sys
from enum import StrEnum
from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules
from typing import Annotated

import typer

from fracepi import __version__
from fracepi.cli import commands
from fracepi.cli.scaffold import DEFAULT_EXAMPLE, example_names, write_example
from fracepi.errors import FracepiError

app = typer.Typer(
    help="Optimal control of integer-order and fractional epidemic models from one study file.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
_STUDY = "A study file or its folder, or the name of a bundled study."
Out = Annotated[Path, typer.Option("--out", metavar="DIR", help="The folder that holds results/ and figures/.")]


class SchemaKind(StrEnum):
    study = "study"
    claims = "claims"
    config = "config"


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"fracepi {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    pass


@app.command()
def new(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="It is created if need be.")],
    example: Annotated[
        str, typer.Option(metavar="NAME", help=f"One of {', '.join(example_names())}.")
    ] = DEFAULT_EXAMPLE,
) -> None:
    """Write a commented example study and its data. No existing file is overwritten."""
    write_example(folder, example)


@app.command()
def check(studies: Annotated[list[str], typer.Argument(metavar="STUDY.yaml", help=_STUDY)]) -> None:
    """Validate a study with its data and claims, and print its equations and R0."""
    from fracepi.cli.checking import report_on

    for study in studies:
        for line in report_on(study):
            print(line, flush=True)


@app.command(context_settings={"ignore_unknown_options": True})
def run(
    arguments: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="STUDY.yaml|TARGET", help="A study file or its folder, a bundled study, a stage or an output."
        ),
    ] = None,
    out: Out = Path(),
    verbose: Annotated[bool, typer.Option("--verbose", help="Show Snakemake's job log.")] = False,
) -> None:
    """Run the workflow on study files, or on the bundled studies when none is named.

    Any other option goes to Snakemake, such as --cores 4, -n, --config seed=1, --configfile FILE or --profile DIR.
    """
    from fracepi.cli.up_to_date import summary_if_up_to_date

    if not (arguments or verbose) and (summary := summary_if_up_to_date(out)):
        print("Everything is up to date.", file=sys.stderr)
        print(summary)
        return
    from fracepi.cli.running import run_workflow

    raise typer.Exit(run_workflow(arguments or [], out, verbose))


@app.command()
def record(
    studies: Annotated[list[str] | None, typer.Argument(metavar="STUDY.yaml", help=_STUDY)] = None, out: Out = Path()
) -> None:
    """Record the claims' values from the last run, so that later runs fail if one moves."""
    from fracepi.cli.recording import record_studies

    record_studies(studies or [], out)


@app.command()
def clean(out: Out = Path()) -> None:
    """Delete the results that fracepi wrote in a folder. Your own files, and results that you edited, stay."""
    from fracepi.layout import Layout
    from fracepi.pipeline.lifecycle import clean_output

    for path in clean_output(Layout(out)):
        print(f"Kept {path}, which has been edited.")


@app.command()
def schema(kind: Annotated[SchemaKind, typer.Argument()] = SchemaKind.study) -> None:
    """Print the JSON Schema of a study, claims or config file, for an editor."""
    from fracepi.cli.schemas import schema_text

    print(schema_text(kind))


for module in iter_modules(commands.__path__):
    app.command(module.name)(import_module(f"{commands.__name__}.{module.name}").command)


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a Greek name must not crash a Latin-1 terminal
    try:
        app(prog_name="fracepi")
    except FracepiError as failure:
        sys.exit(f"error: {failure}")
    except OSError as failure:
        sys.exit(f"error: {failure.filename}: {failure.strerror}" if failure.filename else f"error: {failure}")
