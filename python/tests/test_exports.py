"""dimod must give an exported supply chain the energies that Tandem gives it."""

import json
import re
import subprocess
from pathlib import Path

import dimod
import dimod.serialization.coo
import pytest

TURBINE = Path(__file__).parents[2] / "internal" / "example" / "data" / "turbine"


def load(text, form):
    if form == "dimod":
        return dimod.BinaryQuadraticModel.from_serializable(json.loads(text))
    bqm = dimod.serialization.coo.loads(text)
    bqm.offset = float(re.search(r"^# ObjectiveOffset (.+)$", text, re.MULTILINE)[1])
    return bqm


@pytest.mark.parametrize("form", ["dimod", "coo"])
@pytest.mark.parametrize("domain", [[], ["--ising"]])
def test_energies_agree(tandem, form, domain):
    text = subprocess.check_output(
        [tandem, "export", TURBINE, "--format", form, "--lambda", "3", *domain],
        encoding="utf-8",
    )
    bqm = load(text, form)
    assert bqm.vartype is (dimod.SPIN if domain else dimod.BINARY)
    values = sorted(bqm.vartype.value)
    for sense in ("--minimize", "--maximize"):
        command = [tandem, "qubo", "-", "-f", form, sense, "--effort=0.1", "--json"]
        found = json.loads(subprocess.check_output(command, input=text.encode()))
        labels = found["names"] if form == "dimod" else range(len(found["sample"]))
        sample = {v: values[bit] for v, bit in zip(labels, found["sample"])}
        assert bqm.energy(sample) == pytest.approx(found["value"], rel=1e-9, abs=1e-6)
