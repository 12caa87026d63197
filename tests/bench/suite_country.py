"""A country, against the floor: by length, by driving time, and by car."""

from setting import Setting
from table import TIMING_COLUMNS, print_head, print_row, ratio, timing_cells

RUNS = {
    "by length": "",
    "driving time from fields": "--crossings levels --speed-field maxspeed --default-speed 30 --oneway-field oneway",
    "by car": "--profile car",
}


def run(setting: Setting) -> None:
    roads, subject = setting.country()
    print_head("Country", f"{subject}, at --epsilon 0.", "Run", *TIMING_COLUMNS, "Against the floor")
    floor = setting.time(setting.floor(roads))
    print_row("read-only floor", *timing_cells(floor), "")
    for name, options in RUNS.items():
        timing = setting.time(setting.roadspan("diameter", roads, "--epsilon", "0", *options.split()))
        print_row(name, *timing_cells(timing), ratio(timing.seconds, floor.seconds))
