#!/bin/sh
#SBATCH --job-name=tandem-merge
#
# Joins the array's results: merge.sbatch FOLDER
# It runs however the array ended, so that its log names any missing shard.
exec "${TANDEM:-tandem}" merge "$1/shards" --require-all --out "$1/merged"
