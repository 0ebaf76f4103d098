#!/usr/bin/env bash
# sbatch cluster/slurm.sh paper --runs 30
# Submit from a shared file system, with the environment that holds hsats-par active. The arguments go to `solve`.
# A job that Slurm requeues, after a failure or a preemption, goes on by itself. After its time limit, repeat the
# arguments and name its folder: OUT=results/slurm-123 sbatch cluster/slurm.sh paper --runs 30
# PORT sets the head's port.
#SBATCH --job-name=hsats-par
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=1
# --exclusive gives all of a node's CPUs, but not all of its memory.
#SBATCH --exclusive
#SBATCH --mem=0
# Without this, Slurm ends the whole job when any one node fails.
#SBATCH --no-kill
#SBATCH --time=04:00:00
#SBATCH --requeue
#SBATCH --signal=B:TERM@60
set -euo pipefail

out=${OUT:-$PWD/results/slurm-$SLURM_JOB_ID}
address=$(hostname):${PORT:-6379}
others=$((SLURM_JOB_NUM_NODES - 1))

RAY_AUTH_TOKEN=$(od -An -N32 -tx1 /dev/urandom | tr -d ' \n')
export RAY_AUTH_TOKEN RAY_AUTH_MODE=token RAY_USAGE_STATS_ENABLED=0 RAY_USAGE_STATS_REPORT_URL=http://127.0.0.1:9/

# Short, because Ray's socket paths must be. As the head's home it holds the file that keeps Ray from asking the
# cloud metadata addresses where it runs.
scratch=$(mktemp -d /tmp/hsats.XXXXXX)
echo '{}' >"$scratch/ray_bootstrap_config.yaml"
cache=${HSATS_PAR_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/hsats-par}
started=()
trap 'kill "${started[@]}" 2>/dev/null || true; wait; rm -rf "$scratch"' EXIT

# Ray's own CPU count ignores Slurm, so each node is told its share.
HOME=$scratch HSATS_PAR_CACHE=$cache ray start --head --block --port="${address##*:}" --include-dashboard=false \
  --temp-dir="$scratch" --num-cpus="$SLURM_CPUS_ON_NODE" --resources='{"TPU": 0}' &
started+=($!)
until [[ -s $scratch/ray_current_cluster ]]; do
  kill -0 "${started[0]}" # ends the job if the head could not start
  sleep 1
done
if ((others > 0)); then
  # shellcheck disable=SC2016 # expanded on each node
  srun --nodes="$others" --ntasks="$others" --exclude="$SLURMD_NODENAME" --cpu-bind=none --no-kill \
    bash -c 'exec ray start --block --address="$0" --num-cpus="$SLURM_CPUS_ON_NODE" --resources="{\"TPU\": 0}"' "$address" &
  started+=($!)
fi

# Nodes are put to work as they join. Slurm's warning of the time limit is passed on, so the study stops cleanly.
RAY_TMPDIR=$scratch hsats-par solve "$@" --address "$address" --out "$out" &
driver=$!
again="Under Slurm, go on with: OUT=$out sbatch cluster/slurm.sh $*"
trap 'kill -TERM "$driver"; wait "$driver" || { echo "$again" >&2; exit 143; }; exit' TERM
wait "$driver"
