#!/usr/bin/env bash
# Submits a sweep to SLURM. docs/cluster.md is the manual.
set -euo pipefail

usage() {
    cat <<'END'
Usage: run-cluster.sh FILE --out DIR --tasks N [OPTIONS] [-- SBATCH_OPTIONS]

Checks a sweep and submits it as a SLURM array, with a final job that checks the results and draws the plots.
Run the same command again to submit whatever is missing.

  --out DIR          The result folder, which every node must see. Logs go to DIR/cluster/logs.
  --tasks N          How many array tasks share the work.
  --cpus C           Cores for each task. Default: 1.
  --time T           Time limit of each task, as for sbatch. A task that reaches it is requeued.
  --set NAME=VALUE   Change a parameter, or a key such as time.step. Repeatable.
  --part-rows N      Rows in a part file. Default: chosen from their cost.
  --reuse DIR        Copy the rows that this folder of the same model holds already.
  --mixed-numerics   Let nodes with another maths library, or another version, add to the results.
  --wait             Wait for the jobs, and exit with 0 only if the results are complete.
  --dry-run          Check the sweep and print the sbatch commands, but submit nothing.
  -h, --help         Show this help.

HPCSWEEP may name the program to use. Otherwise a build that needs no .NET is put in DIR/cluster/program.

Example:
  ./run-cluster.sh sir.toml --out /scratch/sir --tasks 100 --cpus 8 --time 2:00:00 -- --partition=short
END
}

say() { printf '%s\n' "$*" >&2; }

fail() {
    say "error: $1"
    exit "${2:-1}"
}

# Bad input has status 2, as for hpcsweep.
refuse() { fail "$1" 2; }

# ---- On a compute node. These functions are copied into the job scripts, which start in the copy of the sweep. ----

count_parts() { find "$out/results/" -name 'part-*.parquet' 2>/dev/null | wc -l; }

run_task() {
    local shard=$(($1 + SLURM_ARRAY_TASK_ID)) parts_before child status=0 out_of_time=''
    say "Shard $shard/$tasks on $HOSTNAME, attempt $((${SLURM_RESTART_COUNT:-0} + 1))"
    parts_before=$(count_parts)

    # SLURM warns only this shell of the time limit. It must stay, to requeue the task once the program has stopped.
    trap 'out_of_time=yes; kill -USR1 "$child"' USR1
    "$program" run "${sweep_arguments[@]}" --out "$out" --shard "$shard/$tasks" --no-plots "${task_options[@]}" &
    child=$!
    while
        wait "$child"
        status=$?
        kill -0 "$child" 2>/dev/null
    do :; done

    if [[ -n $out_of_time ]] && ((status != 0)); then
        requeue_task "$shard" "$parts_before"
    fi
    return "$status"
}

requeue_task() {
    local stalls=stalls-$1 parts_before=$2
    if (($(count_parts) > parts_before)); then
        rm -f "$stalls"
    elif echo >>"$stalls" && (($(wc -l <"$stalls") >= 3)); then
        fail "three attempts in a row finished no part; submit again with a longer --time"
    fi
    say "Out of time: requeueing"
    scontrol requeue "${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID"
}

run_final() {
    "$program" status "$out" --shards "$tasks" || fail "the results are incomplete; run run-cluster.sh again"
    # With every part in place, this only summarises, computes sensitivity indices and draws.
    "$program" run "${sweep_arguments[@]}" --out "$out" && rm -f "$out/cluster/unfinished"
}

# ---- On the login node. ----

parse_arguments() {
    file='' out='' tasks='' cpus=1 reuse='' should_wait='' dry_run=''
    stage_options=() task_options=() sbatch_options=()
    while (($# > 0)); do
        case $1 in
            -h | --help) usage && exit ;;
            --wait) should_wait=yes ;;
            --dry-run) dry_run=yes ;;
            --mixed-numerics) task_options+=("$1") ;;
            --) sbatch_options+=("${@:2}") && break ;;
            --*=*) set_option "${1%%=*}" "${1#*=}" ;;
            -*) set_option "$1" "${2:-}" && shift ;;
            *)
                [[ -z $file ]] || refuse "unexpected argument '$1'; give one sweep file"
                file=$1
                ;;
        esac
        shift
    done

    [[ -n $file && -n $out && -n $tasks ]] || refuse "FILE, --out and --tasks are all needed; see --help"
    [[ -d $out || ! -e $out ]] || refuse "$out is a file, not a folder"
    out=$(realpath --canonicalize-missing -- "$out")
    [[ -z $reuse ]] || task_options+=("--reuse=$(realpath --canonicalize-missing -- "$reuse")")
    refuse_own_sbatch_options
}

set_option() {
    local name=$1 value=$2
    case $name in
        --out) out=$value ;;
        --tasks) tasks=$value ;;
        --cpus) cpus=$value ;;
        --reuse) reuse=$value ;;
        --time) sbatch_options+=("--time=$value") ;;
        --set | --part-rows) stage_options+=("$name=$value") ;;
        *) refuse "unknown option '$name'; see --help, and put options for sbatch after --" ;;
    esac
    [[ -n $value && $value != --* ]] || refuse "$name needs a value"
    if [[ $name =~ ^--(tasks|cpus|part-rows)$ && ! $value =~ ^[1-9][0-9]{0,8}$ ]]; then
        refuse "$name needs a whole number from 1, not '$value'"
    fi
}

refuse_own_sbatch_options() {
    local option
    for option in "${sbatch_options[@]}"; do
        if is_own_sbatch_option "$option"; then
            refuse "the sbatch option '$option' cannot be used: this script places and follows the jobs itself"
        fi
    done
}

# sbatch takes any start of a long option, such as --cluster, and short ones run together, as in -HW.
is_own_sbatch_option() {
    local name=${1%%=*} own
    for own in --array --chdir --output --clusters --wait --wrap --test-only --quiet; do
        [[ $name != --?* || $own != "$name"* ]] || return 0
    done
    [[ $1 =~ ^-[HOsv]*[aDoMQW] ]]
}

# SLURM's commands also take options from the environment. Those for the account, the partition and resources stay.
settle_environment() {
    if [[ -n ${SBATCH_CLUSTERS:-} && $SBATCH_CLUSTERS != "${SLURM_CLUSTERS:-}" ]]; then
        refuse "SBATCH_CLUSTERS would send the jobs where squeue does not look; unset it, or set SLURM_CLUSTERS instead"
    elif [[ ${SLURM_CLUSTERS:-} == *,* || ${SLURM_CLUSTERS:-} == all ]]; then
        refuse "SLURM_CLUSTERS is '$SLURM_CLUSTERS', but the jobs depend on each other; name one cluster"
    fi
    unset SBATCH_ARRAY_INX SBATCH_WAIT SBATCH_SIGNAL SBATCH_INPUT SBATCH_ERROR SBATCH_NO_REQUEUE
    unset "${!SQUEUE_@}" "${!SCANCEL_@}"

    # glibc otherwise reserves 64 MB for each thread, which counts against a node's ulimit -v.
    export MALLOC_ARENA_MAX=${MALLOC_ARENA_MAX:-1}
}

# A folder keeps the build that began it, so that a newer checkout cannot change its numbers halfway.
find_program() {
    program=$out/cluster/program/hpcsweep
    build=''
    if [[ -n ${HPCSWEEP:-} ]]; then
        program=$(type -P -- "$HPCSWEEP") || refuse "HPCSWEEP is '$HPCSWEEP', which is not a program"
        [[ $program == /* ]] || program=$PWD/$program
    elif [[ ! -x $program ]]; then
        build_program
    fi
}

build_program() {
    local checkout
    checkout=$(dirname "$(realpath "${BASH_SOURCE[0]}")")
    if ! type -P dotnet >/dev/null || [[ ! -d $checkout/src/HpcSweep.Cli ]]; then
        refuse "building needs the .NET SDK and a clone of HpcSweep; or set HPCSWEEP to the program to use"
    fi
    say "Building hpcsweep for the compute nodes"
    build=$checkout/artifacts/cluster
    (cd "$checkout" && dotnet publish src/HpcSweep.Cli --self-contained --output artifacts/cluster \
        --disable-build-servers --nologo --verbosity quiet >&2) || fail "the build failed"
}

# Checks the sweep, copies it into $scratch/sweep, and learns which shards have work left.
stage_sweep() {
    local fields stager=$program
    [[ -z $build ]] || stager=$build/hpcsweep
    "$stager" stage "$file" --out="$out" --to="$scratch/sweep" --shards="$tasks" "${stage_options[@]}" \
        "${task_options[@]}" >"$scratch/fields"
    mapfile -d '' fields <"$scratch/fields"
    hash=${fields[0]}
    read -ra unfinished_shards <<<"${fields[2]}"
    sweep_arguments=("${fields[@]:3}")
    if ((fields[1] < tasks)); then
        say "note: $tasks tasks are more than the sweep has parts (${fields[1]}); --part-rows makes smaller parts"
    fi
}

# Prints "JOB INDEX STATE" for each job of this folder that has not ended.
list_queue() {
    local job index state folder
    squeue --noheader --all --array --user="$EUID" --format='%F %K %T %Z' |
        while read -r job index state folder; do
            [[ $folder != "$out"/cluster/sweep-* ]] || echo "$job $index $state"
        done
}

# Finds the shards that earlier submissions still look after, and the jobs that a final job must wait for.
find_earlier_jobs() {
    local job index state offset job_tasks job_hash
    local -A records=()
    declare -gA busy_shards=() arrays=()
    earlier_finals=()
    [[ -f $out/cluster/jobs ]] || return 0

    while read -r job offset; do records[$job]=$offset; done <"$out/cluster/jobs"
    while read -r job index state; do
        [[ $state != COMPLETING && -n ${records[$job]:-} ]] || continue
        read -r offset job_tasks job_hash <<<"${records[$job]}"
        [[ $job_hash == "$hash" ]] || refuse "job $job is to write another sweep to $out; cancel it, or change --out"
        if [[ $offset == final ]]; then
            earlier_finals+=("$job")
        else
            ((job_tasks == tasks)) || refuse "job $job is queued with --tasks $job_tasks; use that, or cancel it"
            busy_shards[$((offset + index))]=yes
            arrays[$job]=yes
        fi
    done <"$scratch/queue"
}

# The highest index of an array is limited, however few its tasks.
find_array_size() {
    local config
    config=$(scontrol show config 2>/dev/null) || true
    array_size=1001
    [[ ! $config =~ MaxArraySize\ *=\ *([0-9]+) ]] || array_size=${BASH_REMATCH[1]}
    if [[ $config =~ max_array_tasks=([0-9]+) ]] && ((BASH_REMATCH[1] < array_size)); then
        array_size=${BASH_REMATCH[1]}
    fi
    ((array_size > 0)) || fail "job arrays are switched off on this cluster"
}

# Prints "OFFSET INDICES" for each array that the given shards need, as in "2002 0-5,9".
plan_arrays() {
    printf '%s\n' "$@" | awk -v size="$array_size" '
        function range() { return first == last ? first : first "-" last }
        { place = $1 % size; start = $1 - place }
        NF == 0 { next }
        NR > 1 && start == offset && place == last + 1 { last = place; next }
        NR > 1 && start == offset { list = list range() "," }
        NR > 1 && start != offset { print offset, list range(); list = "" }
        { offset = start; first = last = place }
        END { if (first != "") print offset, list range() }'
}

write_job_script() {
    local name=$1
    {
        echo '#!/bin/bash'
        declare -p MALLOC_ARENA_MAX program out tasks sweep_arguments task_options
        declare -f say fail count_parts run_task requeue_task run_final
        echo "run_$name \"\$@\""
    } >"$scratch/sweep/$name.sh"
}

fill_folder() {
    mkdir -p "$out/cluster/logs" || fail "cannot write to $out"
    submission=$(mktemp -d "$out/cluster/sweep-XXXXXX")
    chmod --reference="$out/cluster" "$submission"
    if [[ -n $build ]]; then
        cp -R "$build" "$submission/program"
        mv -T "$submission/program" "$out/cluster/program"
    fi
    write_job_script task
    write_job_script final
    cp -R "$scratch/sweep/." "$submission"
    touch "$out/cluster/unfinished"
    # A full quota may show only in a flush.
    find "$submission" ${build:+"$out/cluster/program"} -type f -exec sync -- {} + || fail "cannot write to $out"
}

# In the path of a log, % starts a placeholder and a backslash switches them all off.
log_path() {
    if [[ $out == *\\* ]]; then
        printf '%s' "${out//\\/\\\\}/cluster/logs/all.log"
    else
        printf '%s' "${out//%/%%}/cluster/logs/$1"
    fi
}

# submit OFFSET LOG SBATCH_ARGUMENT...: sets $job. If SLURM refuses, this submission's other jobs are withdrawn.
submit() {
    local offset=$1 log=$2 reply
    shift 2
    local command=(sbatch --parsable --job-name=hpcsweep --nodes=1 --ntasks=1 --cpus-per-task="$cpus" --requeue
        "${sbatch_options[@]}" --chdir="$submission" --open-mode=append --output="$(log_path "$log")" "$@")
    if [[ -n $dry_run ]]; then
        job=JOB$offset
        printf '%q ' "${command[@]}" | sed 's/\\\([,%@:]\)/\1/g; s/ $/\n/'
    elif reply=$("${command[@]}" </dev/null) && [[ ${reply##*$'\n'} =~ ^([0-9]+)(;|$) ]]; then
        job=${BASH_REMATCH[1]}
        submitted+=("$job")
        if ! echo "$job $offset $tasks $hash" >>"$out/cluster/jobs" || ! sync -- "$out/cluster/jobs"; then
            withdraw "the submission cannot be recorded in $out"
        fi
    else
        withdraw "SLURM rejected the submission"
    fi
}

withdraw() {
    ((${#submitted[@]} == 0)) || scancel "${submitted[@]}"
    fail "$1, and none of it is left in the queue"
}

submit_jobs() {
    local offset indices job dependency=() submitted=()
    submission=$out/cluster/sweep-XXXXXX
    [[ -n $dry_run ]] || fill_folder
    find_array_size
    while read -r offset indices; do
        submit "$offset" 'task-%A_%a.log' --signal=B:USR1@20 --array="$indices" "$submission/task.sh" "$offset"
        arrays[$job]=yes
    done < <(plan_arrays "$@")

    ((${#arrays[@]} == 0)) || dependency=("--dependency=afterany$(printf ':%s' "${!arrays[@]}")")
    submit final 'final-%j.log' "${dependency[@]}" "$submission/final.sh"
    [[ -z $dry_run ]] || return 0

    ((${#earlier_finals[@]} == 0)) || scancel "${earlier_finals[@]}"
    echo "Submitted $# of $tasks tasks and a final job. Jobs: ${submitted[*]}"
    echo "Logs: $out/cluster/logs"
}

submit_what_is_missing() {
    local shard shards=()
    for shard in "${unfinished_shards[@]}"; do
        [[ -n ${busy_shards[$shard]:-} ]] || shards+=("$shard")
    done

    if ((${#shards[@]} == 0 && ${#earlier_finals[@]} > 0)); then
        echo "Nothing to submit: what is left is in the queue."
    elif ((${#unfinished_shards[@]} == 0)) && [[ ! -e $out/cluster/unfinished ]]; then
        echo "Nothing to submit: $out is complete."
    else
        submit_jobs "${shards[@]}"
    fi
}

wait_for_jobs() {
    local queue pause start=$SECONDS failures=0
    say "Waiting. Ctrl+C ends the wait, and leaves the jobs running."
    while true; do
        if queue=$(list_queue); then
            [[ -n $queue ]] || break
            failures=0
        elif ((++failures >= 60)); then
            fail "SLURM does not answer; the jobs may still be running"
        fi
        pause=$((1 + (SECONDS - start) / 20))
        sleep $((pause < 60 ? pause : 60))
    done
    "$program" status "$out" --shards "$tasks" || fail "the results are incomplete; see $out/cluster/logs"
}

main() {
    parse_arguments "$@"
    settle_environment
    [[ -n $dry_run ]] || type -P sbatch >/dev/null || fail "there is no sbatch here; run this on a SLURM cluster"
    scratch=$(mktemp -d)
    trap 'rm -rf "$scratch"' EXIT

    find_program
    # The queue is read before the folder, so that a task that finishes in between is not submitted again.
    [[ ! -f $out/cluster/jobs ]] || list_queue >"$scratch/queue" || fail "SLURM does not answer"
    stage_sweep
    find_earlier_jobs
    submit_what_is_missing
    [[ -z $should_wait || -n $dry_run || ! -f $out/cluster/jobs ]] || wait_for_jobs
}

main "$@"
