#!/bin/bash
# Proves one pair as a Slurm job array, a shard to each task, and then checks all the certificates.
#
#   submit.sh SHARDS FOLDER GOLDEN REVISED [SET-UP]
#
# The certificates go to FOLDER/certificates and the reports to FOLDER/logs. The script waits for the
# check, prints its report and exits with its code. FOLDER and the netlists must be on a file system
# that the nodes share, and eclor and eclor-check on their PATH.
#
#   ECLOR_SBATCH  more flags for sbatch, such as "--partition=big --mem=32G --cpus-per-task=8"
#   ECLOR_PROVE   more flags for eclor prove, such as "--timeout 3600"
set -euo pipefail

if [[ $# -lt 4 || ! $1 =~ ^[1-9][0-9]*$ ]]; then
    echo "usage: $0 SHARDS FOLDER GOLDEN REVISED [SET-UP]" >&2
    exit 2
fi
shards=$1 folder=$2
shift 2
read -ra sbatch_flags <<<"${ECLOR_SBATCH:-}"

# A certificate of an earlier run would stand in for a shard that fails in this one.
if [[ -e $folder/certificates ]]; then
    echo "error: $folder/certificates exists; name a new folder" >&2
    exit 2
fi
mkdir -p "$folder/certificates" "$folder/logs" || exit 2
logs=${folder//%/%%}/logs

# A shard exits 3 because it leaves the other shards' points open, so only 2 and 4 fail a task.
# The check that follows replays every certificate, so the tasks need not.
array=$(sbatch --parsable --job-name=eclor-prove --array="1-$shards" --output="$logs/shard-%a.log" \
    "${sbatch_flags[@]}" /dev/stdin "$shards" "$folder" "$@" <<'TASK'
#!/bin/bash
shards=$1 folder=$2
shift 2
read -ra flags <<<"${ECLOR_PROVE:-}"
eclor prove "$@" "${flags[@]}" --no-check --threads "${SLURM_CPUS_PER_TASK:-1}" \
    --shard "$SLURM_ARRAY_TASK_ID/$shards" -o "$folder/certificates/shard-$SLURM_ARRAY_TASK_ID.cert"
code=$?
exit $((code == 1 || code == 3 ? 0 : code))
TASK
) || exit 2

# The check runs however the tasks ended: a missing shard then gives 3, never 0. Its code comes back
# in a file, because sbatch also exits 1 when a job is cancelled, and 1 means "different".
sbatch --quiet --wait --job-name=eclor-check --dependency="afterany:${array%%;*}" --output="$logs/check.log" \
    "${sbatch_flags[@]}" /dev/stdin "$folder" "$@" >/dev/null <<'CHECK' || true
#!/bin/bash
folder=$1
shift
eclor-check "$folder/certificates" "$@"
echo $? >"$folder/logs/check.code"
CHECK

if [[ ! -s $folder/logs/check.code ]]; then
    echo "error: the check did not finish; see $folder/logs" >&2
    exit 3
fi
cat "$folder/logs/check.log"
exit "$(<"$folder/logs/check.code")"
