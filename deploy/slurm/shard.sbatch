#!/bin/sh
#SBATCH --job-name=tandem-shard
#SBATCH --cpus-per-task=1
#SBATCH --requeue
#SBATCH --open-mode=append
#
# One task of the array: shard.sbatch FOLDER COMMAND [ARGUMENT...]
# Tandem reads its shard from Slurm, and a requeued task resumes.
set -u
folder=$1
shift

# Not exec: a worker that is killed must become this script's exit code, 137,
# which a cluster with RequeueExit=137 requeues.
"${TANDEM:-tandem}" "$@" --threads "${SLURM_CPUS_PER_TASK:-1}" \
	--checkpoint "$folder/checkpoints/$SLURM_ARRAY_TASK_ID.json" \
	--out "$folder/shards/$SLURM_ARRAY_TASK_ID"
exit $?
