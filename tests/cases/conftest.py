import ast
import re

import pytest

from fracepi import CaseFileError, read_cases

ADVICE = re.compile(r"; set (\w+)=(\{.*?\}|'[^']*'|True)")


@pytest.fixture
def read(tmp_path):
    """Reads text in which a bar ends each line."""

    def read_text(text, saved_as="utf-8", **options):
        path = tmp_path / "cases.csv"
        path.write_bytes(text.replace("|", "\n").encode(saved_as))
        return read_cases(path, **options)

    return read_text


@pytest.fixture
def follow(read):
    """Reads text, each time setting the first option that a refusal advises. Gives the refusals and the result."""

    def follow_advice(text, **options):
        refusals = []
        while True:
            try:
                return refusals, read(text, **options)
            except CaseFileError as error:
                advice = ADVICE.search(error.cause)
                if not advice or not error.row or len(refusals) > 3:
                    raise
                refusals.append(error.cause)
                options[advice[1]] = ast.literal_eval(advice[2])
                if "in place of value=" in error.cause and advice[1] == "count":
                    del options["value"]

    return follow_advice
