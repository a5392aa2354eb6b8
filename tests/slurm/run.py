"""Runs the job array of docs/clusters.md on a one-node Slurm cluster. Usage: run.py GNOMON"""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

FRAMES = 24
HELD_FRAME = 13  # the fourth of task 1
PATIENCE_SECONDS = 180
MANUAL = Path(__file__).resolve().parents[2] / "docs" / "clusters.md"

SCENE = {
    "image": {"size": [160, 120]},
    "animation": {"fps": FRAMES, "duration": 1},
    "objects": [
        {"shape": "plane", "size": 4},
        {"shape": "box", "rotation": {"keys": [[0, [0, 0, 0]], [1, [70, 80, 0]]]}},
    ],
}

CONFIGURATION = """\
ClusterName=gnomon
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=16817
SlurmdPort=16818
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket={folder}/munge.socket,cred_expire=5
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=4
PartitionName=all Nodes=ALL Default=YES State=UP
"""


def run(*command: str) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.strip()


def wait_for(what: str, holds: Callable[[], bool]) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not holds():
        if time.monotonic() > deadline:
            raise TimeoutError(f"gave up waiting for {what}")
        time.sleep(0.2)
    print(f"seen   {what}", flush=True)


def start(*command: str) -> None:
    with open(f"{command[0]}.log", "w") as log:
        subprocess.Popen(command, stdout=log, stderr=log)


def start_cluster(folder: Path) -> None:
    links = run("ip", "link", "show", "up")
    if os.getpid() != 1 or links:
        raise RuntimeError("not in namespaces of its own")
    run("ip", "link", "set", "lo", "up")
    # Slurm looks up addresses with AI_ADDRCONFIG, which finds none if there is only 127.0.0.1.
    run("ip", "address", "add", "127.0.0.2/8", "dev", "lo")
    run("hostname", "localhost")
    Path("slurm.conf").write_text(CONFIGURATION.format(folder=folder))
    Path("state").mkdir()
    Path("spool").mkdir()
    Path("munge.key").touch(0o600)
    Path("munge.key").write_bytes(os.urandom(128))
    files = {"socket": "socket", "key-file": "key", "pid-file": "pid", "seed-file": "seed"}
    start("munged", "--foreground", *(f"--{key}={folder}/munge.{end}" for key, end in files.items()))
    wait_for("munge's socket", Path("munge.socket").exists)
    start("slurmctld", "-D")
    start("slurmd", "-D", "-N", "localhost")
    wait_for("an idle node", lambda: run("sinfo", "-h", "-o", "%T") == "idle")


def state_of(task: str) -> str:
    return run("squeue", "-h", "--states=all", "-j", task, "-o", "%T")


def contents(folder: str) -> dict[str, bytes]:
    return {path.name: path.read_bytes() for path in Path(folder).glob("[!.]*")}


def run_array() -> dict[str, bool]:
    Path("tour.json").write_text(json.dumps(SCENE))
    recipes = re.findall(r"```sh\n(#!/bin/sh\n#SBATCH.*?)```", MANUAL.read_text(), re.DOTALL)
    Path("render.sh").write_text(recipes[0])
    run("gnomon", "render", "tour.json", "--frames", "all", "-j", "1", "-q", "-o", "single/")

    # A FIFO that nobody reads holds task 1 at that frame, so it cannot finish first.
    held = Path(f"frames/tour_{HELD_FRAME:04}.png")
    held.parent.mkdir()
    os.mkfifo(held)
    job = run("sbatch", "--parsable", "render.sh")
    task = f"{job}_1"
    wait_for("task 1 in mid-run", Path(f"frames/tour_{HELD_FRAME - 4:04}.png").exists)
    run("scancel", "--batch", "--signal=KILL", task)
    wait_for("task 1 dead", lambda: state_of(task) in ("FAILED", "CANCELLED"))
    held.unlink()
    unfinished = not Path(f"frames/tour_{HELD_FRAME + 4:04}.png").exists()
    run("scontrol", "requeue", task)
    run("scontrol", "update", f"JobId={task}", "StartTime=now")
    wait_for("an empty queue", lambda: not run("squeue", "-h"))

    frames = contents("frames")
    same = len(frames) == FRAMES and frames == contents("single")
    return {
        "the killed task had frames left to do": unfinished,
        "every task completed": state_of(job).split() == ["COMPLETED"] * 4,
        "the requeued task kept its 3 frames": "3 kept" in Path(f"slurm-{task}.out").read_text(),
        f"the {FRAMES} frames are a single run's": same,
    }


def inside(folder: Path) -> int:
    """As the first process of its namespace, it takes all the others with it when it ends."""
    checks = {"the cluster ran": False}
    try:
        start_cluster(folder)
        checks = run_array()
    finally:
        if not all(checks.values()):
            for log in [*folder.glob("*.log"), *folder.glob("*.out")]:
                print(f"--- {log.name}", *log.read_text().splitlines()[-15:], sep="\n")
    for claim, holds in checks.items():
        print(f"{'ok    ' if holds else 'FAILED'} {claim}")
    return 0 if all(checks.values()) else 1


def main() -> int:
    if sys.argv[1] == "--inside":
        return inside(Path.cwd())
    path = f"{Path(sys.argv[1]).resolve().parent}:{os.environ['PATH']}:/usr/sbin:/sbin"
    for program in ("slurmctld", "slurmd", "sbatch", "munged", "ip", "unshare"):
        if not shutil.which(program, path=path):
            sys.exit(f"there is no {program}; run `make setup test-slurm`")
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    with tempfile.TemporaryDirectory(prefix="gnomon-slurm-") as folder:
        os.chmod(folder, 0o755)  # munged insists that anyone can reach its socket
        # Settings for a real cluster must not steer this one's commands.
        foreign = ("SLURM", "SBATCH", "SCANCEL", "SCONTROL", "SINFO", "SQUEUE")
        environment = {key: value for key, value in os.environ.items() if not key.startswith(foreign)}
        environment |= {"PATH": path, "SLURM_CONF": f"{folder}/slurm.conf"}
        command = ["unshare", "--net", "--uts", "--pid", "--mount-proc", "--kill-child"]
        command += ["--map-root-user"] if os.getuid() else []
        command += [sys.executable, str(Path(__file__).resolve()), "--inside"]
        return subprocess.run(command, cwd=folder, env=environment).returncode


if __name__ == "__main__":
    sys.exit(main())
