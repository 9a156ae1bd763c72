"""`fracepi derivations`."""

from typing import Annotated

import typer


def command(
    study: Annotated[str, typer.Argument(help="A study file or its folder, or the name of a bundled study.")],
) -> None:
    """Compare a claims file's hand-derived formulas with those of the model. Exits 1 if any differs."""
    from fracepi.claims.derivations import compare_derivations
    from fracepi.cli.places import study_file
    from fracepi.stages.loading import load

    found = compare_derivations(load(study_file(study)))
    for row in found.to_dict("records"):
        print(f"{row['where']}, {row['kind']} {row['equation']}: {row['difference'] or 'It agrees.'}")
    print(f"{found['agrees'].sum()} of {len(found)} formulas agree.")
    if not found["agrees"].all():
        raise typer.Exit(1)
