"""A real Slurm of one node. Slurm and Open MPI listen on every address, so it lives in a network
namespace that has only loopback. All that is known of it is in its folder, which lets several
processes share it."""

import os
import shutil
import signal
import socket
import subprocess

from service.harness import eventually, is_alive

PATH = f"{os.environ['PATH']}:/usr/sbin:/sbin"
SERVERS = ("munged", "slurmctld", "slurmd")
CLIENTS = ("sbatch", "scancel", "scontrol", "sinfo", "squeue")
CORES = 8


def obstacle():
    """Why Slurm cannot start here, or None."""
    if os.geteuid() != 0:
        return "it needs root"
    for program in (*SERVERS, *CLIENTS, "srun", "ip", "nsenter", "unshare"):
        if not shutil.which(program, path=PATH):
            return f"{program} is not installed"
    if subprocess.run(["unshare", "--net", "true"], capture_output=True).returncode != 0:
        return "network namespaces are not allowed"
    return None


def write_script(path, text):
    path.parent.mkdir(exist_ok=True)
    path.write_text(f"#!/bin/sh\n{text}\n")
    path.chmod(0o755)


class Cluster:
    def __init__(self, folder):
        self.folder = folder
        self.clients = folder / "bin"
        self.env = {
            "PATH": f"{self.clients}:{PATH}",
            "SLURM_CONF": str(folder / "slurm.conf"),
            # These spare each rank the search for a fast network.
            "OMPI_MCA_pml": "ob1",
            "OMPI_MCA_btl": "self,vader",
        }

    def configuration(self):
        host = socket.gethostname().partition(".")[0]
        settings = {
            "ClusterName": "lwfr",
            "SlurmctldHost": f"{host}(127.0.0.1)",
            "SlurmUser": "root",
            "AuthInfo": f"socket={self.folder}/munge",
            "StateSaveLocation": self.folder / "state",
            "SlurmdSpoolDir": self.folder / "spool",
            "ProctrackType": "proctrack/linuxproc",
            "SelectType": "select/cons_tres",
            "SelectTypeParameters": "CR_CPU_Memory",
            "SlurmdParameters": "config_overrides",
            "SchedulerParameters": "batch_sched_delay=0,sched_interval=1,sched_min_interval=0",
            "PreemptType": "preempt/partition_prio",
            "PreemptMode": "CANCEL",
            "MessageTimeout": 5,
            "MailProg": "/bin/true",
            "NodeName": f"{host} NodeAddr=127.0.0.1 CPUs={CORES} RealMemory=8192",
        }
        for server in SERVERS[1:]:
            settings[f"{server}PidFile"] = self.folder / f"{server}.pid"
            settings[f"{server}LogFile"] = self.folder / f"{server}.log"
        partitions = (
            "main Default=YES",
            "short MaxTime=10",
            "urgent PriorityTier=2",
            "closed State=DOWN",
        )
        lines = [f"{key}={value}" for key, value in settings.items()]
        lines += [f"PartitionName={partition} Nodes=ALL" for partition in partitions]
        return "\n".join(lines) + "\n"

    def run(self, *words):
        """Returns what the command printed. Slurm's clients enter the namespace by themselves."""
        env = {**os.environ, **self.env}
        return subprocess.check_output(list(map(str, words)), env=env, text=True).strip()

    def pid(self, server):
        """Of a server that is running, or None."""
        path = self.folder / f"{server}.pid"
        text = path.read_text().strip() if path.exists() else ""
        return int(text) if text and is_alive(int(text)) else None

    @property
    def entrance(self):
        return ["nsenter", f"--net=/proc/{self.pid('munged')}/ns/net"]

    def start_server(self, server):
        self.run(*self.entrance, server)
        eventually(lambda: self.pid(server))

    def stop_server(self, server):
        if pid := self.pid(server):
            os.kill(pid, signal.SIGTERM)
            eventually(lambda: not is_alive(pid))

    def start(self):
        (self.folder / "slurm.conf").write_text(self.configuration())
        (self.folder / "spool").mkdir(exist_ok=True)
        (self.folder / "key").write_bytes(os.urandom(128))
        (self.folder / "key").chmod(0o600)
        files = {
            "socket": "munge",
            "key-file": "key",
            "seed-file": "seed",
            "pid-file": "munged.pid",
            "log-file": "munged.log",
        }
        # With no address but 127.0.0.1, glibc takes it that there is no IPv4, and resolves nothing.
        network = 'ip link set lo up && ip address add 127.0.0.2/8 dev lo && exec "$@"'
        # munged wants a socket that all users can reach, unless it is forced.
        munged = ["munged", "--force", *(f"--{k}={self.folder / v}" for k, v in files.items())]
        self.run("unshare", "--net", "sh", "-c", network, "sh", *munged)
        eventually(lambda: self.pid("munged"))
        for client in CLIENTS:
            real = shutil.which(client, path=PATH)
            write_script(self.clients / client, f'exec {" ".join(self.entrance)} {real} "$@"')
        for server in SERVERS[1:]:
            self.start_server(server)
        eventually(lambda: self.run("sinfo", "--noheader", "--format=%t") == "idle")

    def stop(self):
        for server in reversed(SERVERS):
            self.stop_server(server)

    def jobs(self, under, *fields):
        """Those fields of squeue, for each job that works under that folder, oldest first."""
        layout = "|".join(("%Z", *fields))
        text = self.run("squeue", "--noheader", "--states=all", "--sort=i", f"--format={layout}")
        rows = [line.split("|") for line in text.splitlines()]
        return [tuple(row) for place, *row in rows if f"{place}/".startswith(f"{under}/")]

    def live_jobs(self, under):
        alive = ("PENDING", "RUNNING", "SUSPENDED", "COMPLETING")
        return [number for number, state in self.jobs(under, "%i", "%T") if state in alive]
