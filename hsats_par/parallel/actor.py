"""The Ray actor: a workshop on some node."""

from typing import Any


def worker_class() -> type:
    """Defined in a function so that Ray ships the class itself, and not its name.

    A node that lacks this package can then still start an actor, and say what is wrong.
    """

    class Worker:
        def __init__(self, expected_build: str) -> None:
            self.expected_build = expected_build
            self.site: Any = None
            self.site_id: Any = None

        def introduce(self, algorithms: list[str]) -> dict[str, Any]:
            import socket

            import ray

            # Several nodes may share a host.
            self.node = f"{socket.gethostname()}:{ray.get_runtime_context().get_node_id()[:8]}"
            try:
                from hsats_par.version import build

                if build() != self.expected_build:
                    return {"node": self.node, "build": build()}
                from hsats_par.search.warm_up import is_compiled
            except ImportError as error:
                return {"node": self.node, "error": str(error)}
            return {"node": self.node, "compiled": all(map(is_compiled, algorithms))}

        def prepare(self, algorithms: list[str]) -> None:
            from hsats_par.parallel.workshop import Workshop
            from hsats_par.search.warm_up import warm_up

            for algorithm in algorithms:
                warm_up(algorithm)
            self.workshop = Workshop(self.node)

        def work(self, work: Any, site: list[Any], elites: Any) -> Any:
            """`site` holds a reference, wrapped so that Ray does not fetch it again for each call."""
            from dataclasses import replace

            import ray

            from hsats_par.parallel.workers import Stint

            if site[0].hex() != self.site_id:
                self.site, self.site_id = ray.get(site[0]), site[0].hex()
            if isinstance(work, Stint):
                return self.workshop.work_on(work.team, self.site, work.seconds)
            return self.workshop.do(replace(work, elites=elites) if elites else work, self.site)

    return Worker
