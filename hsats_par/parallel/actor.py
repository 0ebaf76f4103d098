"""The Ray actor: a worker on some node."""

from typing import Any


def worker_class() -> type:
    """Defined in a function so that Ray ships the class itself, and not its name.

    A node that lacks this package can then still start an actor, and say what is wrong.
    """

    class WorkerActor:
        def __init__(self, expected_build: str) -> None:
            self.expected_build = expected_build
            self.instance: Any = None
            self.instance_id: Any = None

        def introduce(self, kernels: list[Any]) -> dict[str, Any]:
            import socket

            import ray

            # Several nodes may share a host.
            self.node = f"{socket.gethostname()}:{ray.get_runtime_context().get_node_id()[:8]}"
            try:
                from hsats_par.version import build

                if build() != self.expected_build:
                    return {"node": self.node, "build": build()}
                from hsats_par.parallel.warm_up import is_compiled
            except ImportError as error:
                return {"node": self.node, "error": str(error)}
            return {"node": self.node, "compiled": all(map(is_compiled, kernels))}

        def prepare(self, kernels: list[Any]) -> None:
            from hsats_par.parallel.warm_up import warm_up
            from hsats_par.parallel.worker import Worker

            for each in kernels:
                warm_up(each)
            self.worker = Worker(self.node)

        def work(self, work: Any, instance: list[Any], elites: Any) -> Any:
            """`instance` holds a reference, wrapped so that Ray does not fetch it again for each call."""
            from dataclasses import replace

            import ray

            from hsats_par.parallel.warm_up import warm_up
            from hsats_par.parallel.workers import WholeGroup
            from hsats_par.runs.tasks import Bound
            from hsats_par.search.epoch_data import kernels_of

            if instance[0].hex() != self.instance_id:
                self.instance, self.instance_id = ray.get(instance[0]), instance[0].hex()
            if isinstance(work, WholeGroup):
                return self.worker.work_on(work.group, self.instance, work.seconds)
            # A pool's actors did not know at their start what they would be given.
            if not isinstance(work, Bound):
                for each in kernels_of(work.setup.algorithm, self.instance.problem):
                    warm_up(each)
            return self.worker.do(replace(work, elites=elites) if elites else work, self.instance)

    return WorkerActor
