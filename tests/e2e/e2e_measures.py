"""Runs the measures other than the diameter, and holds every run to their guarantees."""

import json

from e2e_command import run, warnings_of

BRACKETS = {"centre": ("lower", "radius"), "shortcut": ("lower", "diameter")}


def measured(command, *arguments, **options):
    whole = json.loads(run(command, *arguments, "--json", **options).stdout)
    for result in whole["results"]:
        if command in BRACKETS:
            low, high = (result[key] for key in BRACKETS[command])
            assert low <= high <= (1 + result["epsilon"]) * low
    return whole


def only_result(command, *arguments, warns=(), **options):
    """The exact result, from a run that must give just these warnings."""
    whole = measured(command, *arguments, "-e", 0, **options)
    assert set(warnings_of(whole)) == set(warns), whole["warnings"]
    (result,) = whole["results"]
    return result
