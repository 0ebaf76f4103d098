"""Hosts in Linux namespaces, joined by a switch that leads nowhere. This machine's own network is not touched."""

import shlex
import shutil
import subprocess
from contextlib import ExitStack, contextmanager
from pathlib import Path

import psutil

KINDS = ["--net", "--mount", "--uts", "--pid"]
NEW_HOST = ["unshare", *KINDS, "--fork", "--mount-proc"]


class Host:
    """Its first process waits on a pipe. When that closes, the kernel ends everything else on the host."""

    def __init__(self):
        command = [*NEW_HOST, "sh", "-c", "echo; exec cat"]
        self._holder = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        assert self._holder.stdout.readline()
        self.pid = psutil.Process(self._holder.pid).children()[0].pid
        self._started = []

    def start(self, *command, **options):
        enter = ["nsenter", f"--target={self.pid}", *KINDS, f"--wd={Path.cwd()}"]
        self._started.append(subprocess.Popen([*enter, *map(str, command)], **options))
        return self._started[-1]

    def run(self, script):
        assert self.start("sh", "-ec", script).wait(30) == 0, script

    def path(self, path):
        """Where the test finds a file as this host sees it."""
        return Path(f"/proc/{self.pid}/root{path}")

    def close(self):
        self._holder.communicate(timeout=60)
        for process in self._started:
            process.wait(60)


def why_no_hosts():
    """What keeps this machine from making hosts, if anything does."""
    if missing := [tool for tool in ("unshare", "nsenter", "ip") if not shutil.which(tool)]:
        return f"needs util-linux and iproute2; found no {', '.join(missing)}"
    links = "ip link add name switch type bridge && ip link add name near type veth peer name far"
    probe = subprocess.run([*NEW_HOST, "sh", "-c", links], capture_output=True, text=True)
    return f"cannot make network namespaces: {probe.stderr.strip()}" if probe.returncode else None


@contextmanager
def network(addresses, private):
    """Yields the switch, whose ports have the hosts' names, and the hosts. Each has its own empty `private` folder."""
    names = "".join(
        f"{address} {name}\n" for name, address in {"localhost": "127.0.0.1", **addresses}.items()
    )
    with ExitStack() as stack:
        stack.callback((switch := Host()).close)
        switch.run("ip link add name switch type bridge; ip link set dev switch up")
        hosts = {}
        for name, address in addresses.items():
            stack.callback((host := Host()).close)
            # Only the network is entered: from inside the switch, the host has no process id.
            pair = f"ip link add name {name} type veth peer name eth0 netns {host.pid}".split()
            subprocess.run(["nsenter", f"--target={switch.pid}", "--net", *pair], check=True)
            switch.run(f"ip link set dev {name} master switch up")
            host.run(f"""
                ip link set lo up; ip address add {address}/24 dev eth0; ip link set eth0 up
                test -z "$(ip route show default)"
                hostname {name}
                mount -t tmpfs none {private}
                printf %s {shlex.quote(names)} >{private}/hosts; mount --bind {private}/hosts /etc/hosts
            """)
            hosts[name] = host
        yield switch, hosts
