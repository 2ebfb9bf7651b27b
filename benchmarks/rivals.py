"""The check of a singly reinforced rectangle in other hands. Each gives both stresses and the verdict."""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

Beams = Mapping[str, np.ndarray]
Answers = tuple[np.ndarray, np.ndarray, np.ndarray]


def by_numpy(beams: Beams) -> Answers:
    b, d, moment = beams["b"], beams["d"], beams["M"]
    n_p = 15 * beams["As"] / (b * d)
    k = np.sqrt(2 * n_p + n_p**2) - n_p
    j = 1 - k / 3
    sigma_c = 2 * moment / (k * j * b * d**2)
    sigma_s = 15 * sigma_c * (1 - k) / k
    return sigma_c, sigma_s, (sigma_c <= np.minimum(beams["sigma_28"] / 3, 65)) & (sigma_s <= 1200)


def openfisca() -> Callable[[Beams], Answers]:
    from openfisca_core.entities import build_entity
    from openfisca_core.periods import DateUnit
    from openfisca_core.simulations import SimulationBuilder
    from openfisca_core.taxbenefitsystems import TaxBenefitSystem
    from openfisca_core.variables import Variable

    beam = build_entity("beam", "beams", "Beam", is_person=True)
    system = TaxBenefitSystem([beam])
    formulas: dict[str, Any] = dict.fromkeys(("b", "d", "As", "M", "sigma_28")) | {
        "n_p": lambda v, t: 15 * v("As", t) / (v("b", t) * v("d", t)),
        "k": lambda v, t: np.sqrt(2 * v("n_p", t) + v("n_p", t) ** 2) - v("n_p", t),
        "j": lambda v, t: 1 - v("k", t) / 3,
        "sigma_c": lambda v, t: 2 * v("M", t) / (v("k", t) * v("j", t) * v("b", t) * v("d", t) ** 2),
        "sigma_s": lambda v, t: 15 * v("sigma_c", t) * (1 - v("k", t)) / v("k", t),
        "sigma_ca": lambda v, t: np.minimum(v("sigma_28", t) / 3, 65),
        "passes": lambda v, t: (v("sigma_c", t) <= v("sigma_ca", t)) & (v("sigma_s", t) <= 1200),
    }
    for name, formula in formulas.items():
        fields = {"value_type": bool if name == "passes" else float, "entity": beam, "definition_period": DateUnit.YEAR}
        system.add_variable(type(name, (Variable,), fields | ({"formula": formula} if formula else {})))

    def run(beams: Beams) -> Answers:
        simulation = SimulationBuilder().build_default_simulation(system, len(beams["b"]))
        for name, column in beams.items():
            simulation.set_input(name, "1931", column)
        return tuple(simulation.calculate(name, "1931") for name in ("sigma_c", "sigma_s", "passes"))

    return run


def zen_engine() -> Callable[[Beams], Answers]:
    import zen

    formulas = {
        "n_p": "15 * As / (b * d)",
        "k": "(2 * $.n_p + $.n_p ^ 2) ^ 0.5 - $.n_p",
        "j": "1 - $.k / 3",
        "sigma_c": "2 * M / ($.k * $.j * b * d ^ 2)",
        "sigma_s": "15 * $.sigma_c * (1 - $.k) / $.k",
        "passes": "$.sigma_c <= min([sigma_28 / 3, 65]) and $.sigma_s <= 1200",
    }
    expressions = [{"id": name, "key": name, "value": formula} for name, formula in formulas.items()]
    graph = {
        "nodes": [
            {"id": "in", "name": "in", "type": "inputNode"},
            {"id": "beam", "name": "beam", "type": "expressionNode", "content": {"expressions": expressions}},
            {"id": "out", "name": "out", "type": "outputNode"},
        ],
        "edges": [{"id": a + b, "sourceId": a, "targetId": b} for a, b in (("in", "beam"), ("beam", "out"))],
    }
    decision = zen.ZenEngine().create_decision(json.dumps(graph))

    def run(beams: Beams) -> Answers:
        rows = zip(*(column.tolist() for column in beams.values()), strict=True)
        results = [decision.evaluate(dict(zip(beams, row, strict=True)))["result"] for row in rows]
        return tuple(np.array([result[name] for result in results]) for name in ("sigma_c", "sigma_s", "passes"))

    return run
