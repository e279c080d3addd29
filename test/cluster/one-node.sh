#!/bin/bash
# one-node.sh FOLDER...: starts a private one-node Slurm on loopback, runs each folder's run.sbatch on it, and stops it.
# It needs root. Exits with 77 when Slurm cannot start.
set -euo pipefail
# Slurm binds to the address of the host's name, so it gets a namespace in which that name is localhost.
if [ "$(hostname)" != localhost ]; then
  unshare --uts true || exit 77
  exec unshare --uts bash -c 'hostname localhost && exec bash "$@"' - "$0" "$@"
fi

home=$(mktemp -d)
chmod 755 "$home"
trap 'kill $(jobs -p) 2>/dev/null || true; wait; rm -rf "$home"' EXIT
export SLURM_CONF=$home/slurm.conf
mkdir "$home/state" "$home/spool"
echo CgroupPlugin=cgroup/v1 >"$home/cgroup.conf"
cat >"$SLURM_CONF" <<CONF
ClusterName=paneldesk
SlurmctldHost=localhost(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmctldPort=16817
SlurmdPort=16818
SlurmUser=root
AuthInfo=socket=$home/munge.socket
StateSaveLocation=$home/state
SlurmdSpoolDir=$home/spool
SlurmctldPidFile=$home/slurmctld.pid
SlurmdPidFile=$home/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=main Nodes=localhost Default=YES
CONF

(umask 077 && head -c 128 /dev/urandom >"$home/munge.key")
munged --foreground --force --key-file "$home/munge.key" --socket "$home/munge.socket" \
  --pid-file "$home/munge.pid" --seed-file "$home/munge.seed" 2>"$home/munge.log" &
for _ in {1..50}; do [ -S "$home/munge.socket" ] || sleep 0.1; done
slurmctld -D >"$home/slurmctld.log" 2>&1 &
slurmd -D -N localhost >"$home/slurmd.log" 2>&1 &
is_idle() { [ "$(timeout 5 sinfo --noheader --format %t 2>/dev/null)" = idle ]; }
for _ in {1..20}; do is_idle || sleep 1; done
is_idle || { tail -n 5 "$home"/*.log >&2; exit 77; }

for folder in "$@"; do (cd "$folder" && timeout 300 sbatch --wait run.sbatch); done
