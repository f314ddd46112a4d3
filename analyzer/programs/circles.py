"""Puts the nodes of a graph after those that they depend on, breaking circles in a fixed way."""

from collections.abc import Iterator, Mapping
from typing import TypeVar

Node = TypeVar("Node", bound=tuple[str, ...])


def dependency_order(graph: Mapping[Node, Mapping[Node, int]]) -> list[Node]:
    """An edge leads to what a node needs, and its weight is how much. A circle is broken at light edges."""
    return [node for group in _components(graph) for node in _within(group, graph)]


def _components(graph: Mapping[Node, Mapping[Node, int]]) -> Iterator[list[Node]]:
    """Tarjan's strongly connected components, without recursion."""
    number: dict[Node, int] = {}
    low: dict[Node, int] = {}
    stack: list[Node] = []
    for start in sorted(graph):
        waiting = [] if start in number else [(start, iter(sorted(graph[start])))]
        while waiting:
            node, edges = waiting[-1]
            if node not in number:
                number[node] = low[node] = len(number)
                stack.append(node)
            for other in edges:
                if other not in number:
                    waiting.append((other, iter(sorted(graph[other]))))
                    break
                low[node] = min(low[node], low.get(other, low[node]))
            else:
                waiting.pop()
                if low[node] < number[node]:
                    low[waiting[-1][0]] = min(low[waiting[-1][0]], low[node])
                    continue
                group = [stack.pop()]
                while group[-1] != node:
                    group.append(stack.pop())
                for member in group:
                    del low[member]
                yield group


def _within(group: list[Node], graph: Mapping[Node, Mapping[Node, int]]) -> list[Node]:
    """Next comes the node that lacks the least, measured against what others lack without it."""
    lacks = dict.fromkeys(sorted(group), 0)
    gives = dict(lacks)
    users: dict[Node, list[Node]] = {node: [] for node in group}
    for node in group:
        for other, weight in graph[node].items():
            if other in lacks:
                lacks[node] += weight
                gives[other] += weight
                users[other].append(node)
    order = []
    while lacks:
        node = min(lacks, key=lambda one: lacks[one] / (gives[one] + 0.001))
        order.append(node)
        del lacks[node]
        for user in users[node]:
            if user in lacks:
                lacks[user] -= graph[user][node]
        for other, weight in graph[node].items():
            if other in lacks:
                gives[other] -= weight
    return order
