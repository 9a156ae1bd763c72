import pytest
import yaml

import fracepi


@pytest.fixture(scope="session")
def described(tmp_path_factory):
    """Load a study from the keys of its model, with `sections` beside them."""

    def load(sections=None, **model):
        file = tmp_path_factory.mktemp("operators") / "study.yaml"
        file.write_text(yaml.safe_dump({"model": model, **(sections or {})}, sort_keys=False))
        return fracepi.load(file)

    return load


@pytest.fixture(scope="session")
def linear(described):
    """y' = -rate * y - feedback * lag(y, tau), without the second term unless `feedback` is given."""

    def load(rate=1, feedback=None, tau=1, **keys):
        delayed = "" if feedback is None else " - feedback * lag(y, tau)"
        parameters = {"rate": rate, "feedback": feedback or 0, "tau": tau}
        return described(states={"y": 1}, parameters=parameters, equations={"y": "-rate * y" + delayed}, **keys)

    return load


@pytest.fixture(scope="session")
def outbreak(described):
    def load(beta=2.0, ill=0.04, **keys):
        flows = [
            {"from": "S", "to": "I", "rate": "beta * S * I", "infection": True},
            {"from": "I", "to": "R", "rate": "gamma * I"},
        ]
        states, parameters = {"S": 1 - ill, "I": ill, "R": 0}, {"beta": beta, "gamma": 0.5}
        return described(states=states, parameters=parameters, flows=flows, infected=["I"], **keys)

    return load
