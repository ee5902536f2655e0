import pytest

from xlcovid.cli import asking
from xlcovid.errors import Answer, ChoiceNeeded

TOWNS = [*(f"Villa {number}" for number in range(1, 40)), "Ibagué"]


def call(options):
    if "region" not in options:
        raise ChoiceNeeded(
            "pass --region", "Which place?", [Answer(town, {"region": town}) for town in TOWNS]
        )
    if "sexo" not in options["where"]:
        raise ChoiceNeeded("pass --where", "Which sex?", [Answer(s, {"where": {"sexo": s}}) for s in "FM"])
    return options


@pytest.fixture
def answered(monkeypatch):
    def ask(*typed, terminal=True):
        lines, screen = iter(typed), []
        monkeypatch.setattr(asking, "on_terminal", lambda: terminal)
        monkeypatch.setattr("builtins.input", lambda prompt: next(lines))
        return asking.with_answers(call, {"where": ["edad=1", "edad=2"]}, screen.append), "\n".join(screen)

    return ask


def test_each_answer_joins_the_options(answered):
    options, screen = answered("3", " 2 ")
    assert (options["region"], options["where"]) == ("Villa 3", {"edad": ["1", "2"], "sexo": "M"})
    assert "   3. Villa 3\n" in screen
    assert "and 15 more" in screen


def test_a_name_narrows_a_long_list_and_nothing_else_picks(answered):
    options, screen = answered("0", "Lima", "IBAGUE", "1", "1")
    assert options["region"] == "Ibagué"
    assert "'Lima' is not on the list" in screen


@pytest.mark.parametrize(("typed", "terminal"), [([""], True), ([], False)])
def test_with_no_answer_or_nobody_there_the_run_stops_with_the_option(answered, typed, terminal):
    with pytest.raises(ChoiceNeeded, match="pass --region"):
        answered(*typed, terminal=terminal)
