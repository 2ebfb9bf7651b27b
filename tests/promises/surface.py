"""What users' scripts can see. The same functions recorded the release's, in the folder named after its commit."""

from pathlib import Path

import typer.main

from kijun.cli.app import build_app

STORED = Path(__file__).with_name("554039e")
PROJECT, RULES = STORED / "office/project.toml", STORED / "office/rules"
OWN = ("--rules", RULES)
JSON_COMMANDS = {
    "check": ("check", PROJECT, *OWN),
    "solve": ("solve", PROJECT, "--for", "P", *OWN),
    "solve candidates": ("solve", PROJECT, "--for", "As=3-φ22,4-φ22", *OWN),
    "explain": ("explain", PROJECT, "S1", "buckling", *OWN),
    "calcs one": ("calcs", "office.strut", *OWN),
    "show": ("show", "office:1", *OWN),
    "search": ("search", "つっぱり", *OWN),
    "errata": ("errata", "office", *OWN),
    "coverage": ("coverage", "office", *OWN),
    "compare": ("compare",),
    "compare one": ("compare", "modular_ratio"),
    "rules check": ("rules", "check", *OWN),
    "rules test": ("rules", "test", *OWN),
    "rules diff": ("rules", "diff", STORED / "earlier", RULES, "--members", PROJECT),
    "verify": ("verify", STORED / "report.pdf"),
}


def commands(command=None, path="kijun"):
    """Each command with its options, and its arguments by position."""
    command = command or typer.main.get_command(build_app([]))
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    options = [flag for each in command.params if each not in arguments for flag in (*each.opts, *each.secondary_opts)]
    found = {path: [*options, *(f"#{position}" for position in range(len(arguments)))]}
    for name, inner in getattr(command, "commands", {}).items():
        found |= commands(inner, f"{path} {name}")
    return found


def keys(document, path=""):
    """The path and type of everything in some JSON. The items of a list are taken together."""
    if isinstance(document, dict):
        return {each for key, value in document.items() for each in {f"{path}/{key}", *keys(value, f"{path}/{key}")}}
    if isinstance(document, list):
        return {each for item in document for each in keys(item, f"{path}/*")}
    kind = "bool" if isinstance(document, bool) else "text" if isinstance(document, str) else "number"
    return set() if document is None else {f"{path}:{kind}"}


def names(book):
    """For each calculation and clause: its inputs, options, values and checks, with the units of its numbers."""
    found = {}
    for pack in book.packs.values():
        for block in map(pack.block, pack.numbers):
            if block.is_calc or block.inputs or block.values or block.checks:
                calculation = book.calculation(block.id)
                found[block.public_name] = list(_names(calculation, every_value=block.is_calc))
            else:
                found[block.public_name] = []
    return found


def _names(calculation, every_value):
    for name, each in calculation.inputs.items():
        yield f"in:{name}[{each.unit}]"
        yield from (f"option:{name}={option.name}" for option in each.options)
    for name, each in calculation.values.items():
        if not each.is_scope and (every_value or name in calculation.results):
            yield f"value:{name}[{each.unit}]"
    yield from (f"check:{name}" for name in calculation.checks)
