"""Draws the stack at each call and return of fib(10) with memory_graph."""

import itertools

import memory_graph

NAMES = (f"peer/{number:03}.svg" for number in itertools.count(1))


def fib(n: int) -> int:
    memory_graph.render(memory_graph.stack(["main"]), next(NAMES))
    result = n if n < 2 else fib(n - 1) + fib(n - 2)
    memory_graph.render(memory_graph.stack(["main"]), next(NAMES))
    return result


def main() -> None:
    fib(10)


main()
