"""`matassay list`."""

import inspect
import json
from typing import Any

import click

from .options import plugin_option


@click.command("list")
@click.argument("tasks", nargs=-1, metavar="[TASK]...")
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@plugin_option
def list_command(tasks: tuple[str, ...], as_json: bool) -> None:
    """Show the tasks by topic.

    Naming a TASK shows its checks, properties, implementations and families.
    """
    from .._core import registry
    from .._discovery.selection import find_task, registered
    from .._reporting.overview import by_topic

    implementations = registered(tasks)
    topics = by_topic(registry.tasks)
    names = [find_task(name).name for name in tasks] or [t for own in topics.values() for t in own]
    families = [f for f in registry.families.values() if not f.tasks or set(f.tasks) & set(names)]
    if as_json:
        rows = [
            {
                **{key: getattr(i, key) for key in ("task", "name", "claim", "source")},
                "known": {key: entry.reason for key, entry in i.known.items() if entry.in_force},
                "requires": sorted(i.requires),
                "dtypes": i.dtypes or registry.DTYPES[:1],
            }
            for i in implementations
        ]
        listing = {"tasks": names, "implementations": rows, "families": [f.name for f in families]}
        click.echo(json.dumps(listing, indent=2))
    elif tasks:
        _print_details(names, implementations)
    else:
        _print_topics(topics, implementations, families)


def _print_topics(
    topics: dict[str, list[str]], implementations: list[Any], families: list[Any]
) -> None:
    """An everyday task gets a line, and so does a plugin's; the others only their names."""
    from .._core.registry import home_of, is_built_in
    from .._discovery.selection import find_task
    from .._reporting.console import make_console, plain, say
    from .._reporting.overview import everyday_tasks

    console = make_console()
    for topic, names in topics.items():
        say(console, topic, style="bold")
        leading = [name for name in names if name in everyday_tasks() or topic == "plugins"]
        for name in leading:
            call = _first_paragraph(find_task(name)).partition(": ")[0]
            console.print(plain(f"  {name:<17} {call}"), no_wrap=True, overflow="ellipsis")
        if others := [name for name in names if name not in leading]:
            say(console, ", ".join(others), 2)
    guests = [f"{i.name} ({i.task})" for i in implementations if not is_built_in(i.origin)]
    guests += [f"the family {f.name}" for f in families if not is_built_in(home_of(f.function))]
    console.print()
    if guests:
        say(console, f"From plugins: {', '.join(guests)}.")
    counts = f"{sum(map(len, topics.values()))} tasks and {len(implementations)} implementations"
    say(console, f"{counts}. `matassay list TASK` shows the details.", style="dim")


def _print_details(tasks: list[str], implementations: list[Any]) -> None:
    from .._discovery.selection import find_task
    from .._discovery.suites import find_families
    from .._reporting.console import make_console, new_table, plain, print_table, say

    def show(headings: list[str], rows: list[list[str]]) -> None:
        table = new_table(headings[0])
        table.columns[0].no_wrap = True
        for heading in headings[1:]:
            table.add_column(heading, overflow="fold")
        for row in rows:
            table.add_row(*map(plain, row))
        print_table(console, table)
        console.print()

    console = make_console()
    for name in tasks:
        task = find_task(name)
        say(console, f"{name}: {_first_paragraph(task)}", style="bold")
        console.print(_description(task).partition("\n")[2] + "\n", soft_wrap=True)
        say(console, f"Claims: {', '.join(task.claims)}.")
        say(console, f"Properties: {', '.join(task.properties) or 'none'}.")
        for family in find_families(task):
            if family.design:
                say(console, f"{family.name} meets every pair of these values:")
                for axis, values in family.design.axes.items():
                    label = "order" if axis == "n" else axis
                    values = sorted([0] * task._takes_empty + [*values]) if axis == "n" else values
                    say(console, f"{label}: {', '.join(map(str, values))}", 2)
        own = [i for i in implementations if i.task == name]
        rows = [[i.name, i.claim, ", ".join(sorted(i.requires)), i.source] for i in own]
        show(["implementation", "claim", "requires", "source"], rows)
    families = {f.name: f for name in tasks for f in find_families(find_task(name))}
    show(["family", ""], [[name, _first_paragraph(f.function)] for name, f in families.items()])


def _description(documented: Any) -> str:
    return inspect.cleandoc(documented.__doc__ or "").replace("`", "")


def _first_paragraph(documented: Any) -> str:
    return " ".join(_description(documented).partition("\n\n")[0].split())
