"""The worked examples of existing structures, and the reports that are kept beside them."""

from pathlib import Path

import pytest
from scipy.optimize import brentq

DOCS = Path(__file__).parents[2] / "docs"
PAGE = (DOCS / "existing-structures.md").read_text(encoding="utf-8")


def solved(cli, example, name):
    ran = cli("solve", DOCS / "examples" / f"{example}.toml", "--for", name, "--json")
    assert ran.code == 0
    return [member["solved"] for member in ran.json["members"]]


def section_moduli(b_bottom, t_bottom):
    """At the top and at the bottom, in cm³."""
    plates = [(b_bottom, t_bottom, t_bottom / 2), (1.1, 170, t_bottom + 85), (48, 3.6, t_bottom + 171.8)]
    centroid = sum(b * t * y for b, t, y in plates) / sum(b * t for b, t, _ in plates)
    inertia = sum(b * t * (t**2 / 12 + (y - centroid) ** 2) for b, t, y in plates)
    return inertia / (t_bottom + 173.6 - centroid), inertia / centroid


def test_the_margins_of_the_girders_agree_with_a_hand_calculation(cli):
    dead, live = 2400 * 24**2 / 8, 2.75 * (5000 * 24 / 4 + 350 * 24**2 / 8) * (1 + 20 / (50 + 24))
    sound = (1200 - 0.5 * (480 / 48) ** 2) * section_moduli(50, 3.6)[0] / 100
    corroded = 1300 * section_moduli(49, 3.3)[1] * (49 - 5) / 49 / 100
    found = solved(cli, "corroded-girder", "live_load_factor")
    assert [each["max"] for each in found] == pytest.approx([(sound - dead) / live, (corroded - dead) / live])
    assert all(f"| {each['adopted']} |" in PAGE for each in found)


def test_the_restored_steel_agrees_with_a_hand_calculation(cli):
    load = 2400 * (1.6 * 0.15 + 0.4 * 0.7) + 300 + 1.3 * 500
    moment = 100 * (load * 9**2 / 8 + 1.3 * 3000 * 9 / 4)

    def steel_stress(area, b=160, t=15, d=77):
        x = (15 * area * d + b * t**2 / 2) / (15 * area + b * t)
        return moment / (area * (d - t / 3 * (3 * x - 2 * t) / (2 * x - t)))

    (found,) = solved(cli, "restore-tee-beam", "As")
    assert found["min"] == pytest.approx(brentq(lambda area: steel_stress(area) - 1200, 25, 60))
    assert f"As ≧ {found['adopted'].removesuffix(' cm2')} cm²" in PAGE


@pytest.mark.parametrize("example", ["restore-tee-beam", "corroded-girder"])
def test_the_kept_report_verifies_and_is_up_to_date(cli, example):
    ran = cli("verify", DOCS / "worked" / f"{example}.pdf", "--json")
    assert (ran.code, ran.json["today"]["differences"]) == (0, [])
