"""Small programs that each lead an optimiser to assume one thing, and then make it false.

To add one, write a module with a function `write(scene)`, and give it a row in SCENARIOS.
"""
from collections.abc import Callable
from dataclasses import dataclass

from generator.scenarios import (
    arithmetic, back_edges, bounds, callbacks, callees, calls, classes, containers, corners,
    counters, dispatch, equal_strings, exceptions, fields, garbage, generations, imports, intervals,
    large_data, large_functions, late_globals, layouts, library, list_kinds, local_classes,
    long_loops, maps, nests, orderings, overlap, queues, receivers, redefinitions, remainders,
    resizing, sequences, short_lists, strings, updates, variables, wide_frames, wide_objects,
)
from generator.scene import Scene


@dataclass(frozen=True)
class Scenario:
    write: Callable[[Scene], str]
    weight: float
    book: bool = False  # It keeps to book Lox when `scene.book` is set.
    heavy: bool = False  # A tick does too much for there to be many, or for --gc-stress.
    thresholds: tuple[int, ...] = ()  # The only JIT thresholds that suit it, if not all do.
    reads_input: bool = False
    for_executables: bool = False  # It is aimed at inference, so is compiled with -o more often.
    flags: tuple[str, ...] = ()


SCENARIOS = {
    "arithmetic": Scenario(arithmetic.write, 14),
    "back_edges": Scenario(back_edges.write, 6, for_executables=True),
    "bounds": Scenario(bounds.write, 9),
    "callbacks": Scenario(callbacks.write, 4),
    "callees": Scenario(callees.write, 3, book=True),
    "calls": Scenario(calls.write, 4, book=True),
    "classes": Scenario(classes.write, 2, book=True),
    "containers": Scenario(containers.write, 3, for_executables=True),
    "corners": Scenario(corners.write, 3),
    "counters": Scenario(counters.write, 8),
    "dispatch": Scenario(dispatch.write, 2, book=True),
    "equal_strings": Scenario(equal_strings.write, 2),
    "exceptions": Scenario(exceptions.write, 7),
    "fields": Scenario(fields.write, 7, book=True),
    "garbage": Scenario(garbage.write, 1, heavy=True, flags=(garbage.HEAP_FLAG,)),
    "generations": Scenario(generations.write, 3, heavy=True),
    "imports": Scenario(imports.write, 3),
    "intervals": Scenario(intervals.write, 4, for_executables=True),
    "large_data": Scenario(large_data.write, 1, heavy=True),
    "large_functions": Scenario(large_functions.write, 0.4, heavy=True),
    "late_globals": Scenario(late_globals.write, 2, for_executables=True),
    "layouts": Scenario(layouts.write, 4, for_executables=True),
    "library": Scenario(library.write, 4, reads_input=True),
    "list_kinds": Scenario(list_kinds.write, 7),
    "local_classes": Scenario(local_classes.write, 3, book=True),
    "long_loops": Scenario(long_loops.write, 10, heavy=True, thresholds=(1, 2)),
    "maps": Scenario(maps.write, 4),
    "nests": Scenario(nests.write, 6),
    "orderings": Scenario(orderings.write, 3),
    "overlap": Scenario(overlap.write, 4),
    "queues": Scenario(queues.write, 3),
    "receivers": Scenario(receivers.write, 4),
    "redefinitions": Scenario(redefinitions.write, 3),
    "remainders": Scenario(remainders.write, 2),
    "resizing": Scenario(resizing.write, 6),
    "sequences": Scenario(sequences.write, 6),
    "short_lists": Scenario(short_lists.write, 6),
    "strings": Scenario(strings.write, 7),
    "updates": Scenario(updates.write, 3),
    "variables": Scenario(variables.write, 4, book=True),
    "wide_frames": Scenario(wide_frames.write, 1, heavy=True),
    "wide_objects": Scenario(wide_objects.write, 2, book=True),
}
