#!/usr/bin/env bash
# Tests run-cluster.sh against real SLURM. As root: tests/Shell/with-slurm tests/Shell/cluster.sh [TEST...]
# The first test builds the program, unless HPCSWEEP names one.
# shellcheck disable=SC2317 # the tests are called by name
set -uo pipefail
cd "$(dirname "$0")/../.." || exit
source tests/Shell/harness.sh

[[ ${SLURM_CONF:-} == /tmp/with-slurm.* ]] || fail "These tests cancel jobs, so they run only under with-slurm."

checkout=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
program=${HPCSWEEP:-$checkout/artifacts/cluster/hpcsweep}

# About five seconds of work in a task, which leaves time to interrupt it.
readonly slow=(--set time.step=2e-7)

# Each test starts in a new folder, with an empty queue and a sweep of 40 rows that reads two other files.
in_new_folder() {
    scancel --partition=debug
    await queue_is_empty
    cd "$(mktemp -d "$scratch/XXXXXX")"
    mkdir model
    printf 'day,level\n0,1\n3,0.5\n' >model/level.csv
    cat >model/decay.toml <<'END'
parameters.k = 1
initial.x = 1
derivatives.x = "-k * level(t) * x"
curves.level = { file = "level.csv", time = "day", value = "level", method = "step" }
time = { end = 10, step = 0.01 }
END
    cat >sweep.toml <<END
extends = '$PWD/model/decay.toml'
grid.k = { from = 0.1, to = 4, count = 40 }
outputs.left = "final(x)"
END
    "$1"
}

await() {
    local deadline=$((SECONDS + 180))
    until "$@"; do
        ((SECONDS < deadline)) || fail "timed out: $*"
        sleep 0.05
    done
}

queue_is_empty() { [[ -z $(squeue --noheader) ]]; }
queued_tasks() { squeue --noheader --array --format=%K | grep -v N/A | sort -n | paste -sd ' '; }
job_number() { sed -n "$1s/ .*//p" out/cluster/jobs; }
release_all() { squeue --noheader --format=%F | sort -u | xargs scontrol release; }
has_a_part() { compgen -G 'out/results/*.parquet' >/dev/null; }
has_logged() { (($(cat out/cluster/logs/* | grep -c "$2") >= $1)); }

run_cluster() { HPCSWEEP=$program "$checkout/run-cluster.sh" "$@"; }
submit() { run_cluster sweep.toml --out out "$@"; }

# equals_single_run FOLDER OPTION...: every byte of every part.
equals_single_run() {
    "$program" run sweep.toml --out single --quiet --no-plots "${@:2}"
    diff --recursive single/results "$1/results"
}

test_its_own_build_runs_where_there_is_no_dotnet_home_or_network() {
    "$checkout/run-cluster.sh" sweep.toml --out out --tasks 2 --part-rows 8 --wait -- --export=NONE
    equals_single_run out --part-rows 8
    compgen -G 'out/plots/*.png'

    mkdir empty
    # shellcheck disable=SC2016 # the inner shell expands them
    unshare --mount --net bash -c 'mount --bind empty "$1" && exec env -i HOME=/nonexistent "${@:2}"' bash \
        "$(dirname "$(realpath "$(type -P dotnet)")")" \
        "${HPCSWEEP:-out/cluster/program/hpcsweep}" run sweep.toml --out bare --part-rows 8
    diff --recursive single/results bare/results
    compgen -G 'bare/plots/*.png'
}

test_more_tasks_than_an_array_holds() {
    submit --tasks 19 --part-rows 2 --wait
    same 3 "$(wc -l <out/cluster/jobs)"
    same 19 "$(find out/cluster/logs -name 'task-*' | wc -l)"
    equals_single_run out --part-rows 2
    expect 0 'is complete' submit --tasks 19 --wait
    same 3 "$(wc -l <out/cluster/jobs)"
}

test_awkward_paths_and_settings_stay_text() {
    # shellcheck disable=SC2016 # it must not be expanded
    local folder='it'\''s "100%j" $(exit 1) *'
    local settings=(--set "curves.level.file=$folder/level.csv" --set 'outputs.half="final(x) / 2"' --part-rows 20)
    mkdir "$folder"
    cp sweep.toml "$folder/my sweep's.toml"
    printf 'day,level\n0,2\n' >"$folder/level.csv"

    run_cluster "$folder/my sweep's.toml" --out "$folder/out" --tasks 2 --cpus 2 --wait "${settings[@]}"
    equals_single_run "$folder/out" "${settings[@]}"
    same 3 "$(find "$folder/out/cluster/logs" -type f | wc -l)"
}

test_a_backslash_in_the_folder_joins_the_logs() {
    run_cluster sweep.toml --out 'back\slash %j' --tasks 2 --part-rows 20 --wait
    same 2 "$(grep -c 'attempt 1' 'back\slash %j/cluster/logs/all.log')"
}

test_edits_after_submitting_change_nothing() {
    "$program" run sweep.toml --out single --quiet --no-plots --part-rows 20
    submit --tasks 2 --part-rows 20 -- --hold
    rm -r model
    echo 'not a sweep' >sweep.toml
    release_all
    await queue_is_empty
    diff --recursive single/results out/results
    compgen -G 'out/plots/*.png'
}

test_a_cancelled_task_alone_is_submitted_again() {
    submit --tasks 4 --part-rows 5 -- --hold
    scancel "$(job_number 1)_2"
    release_all
    await queue_is_empty
    grep 'Shards with work left: 2' out/cluster/logs/final-*

    submit --tasks 4 -- --hold
    same 2 "$(queued_tasks)"
    release_all
    expect 0 'Complete' submit --tasks 4 --wait
    equals_single_run out --part-rows 5
}

test_queued_tasks_are_not_submitted_twice() {
    submit --tasks 4 --part-rows 5 -- --hold
    expect 0 'Nothing to submit' submit --tasks 4 --part-rows 5
    expect 2 'queued with --tasks 4' submit --tasks 3 --part-rows 5
    expect 2 'another sweep' submit --tasks 4 --set time.end=9

    scancel "$(job_number 1)_1" "$(job_number 1)_3"
    submit --tasks 4 --part-rows 5 -- --hold
    same '0 1 2 3' "$(queued_tasks)"
    same 5 "$(squeue --noheader --array | wc -l)"
}

test_a_cancelled_final_job_alone_is_submitted_again() {
    submit --tasks 1 -- --hold
    scancel "$(job_number 2)"
    release_all
    await queue_is_empty
    expect 0 'Submitted 0 of 1 tasks and a final job' submit --tasks 1 --wait
    compgen -G 'out/plots/*.png'
}

test_a_preempted_task_goes_on() {
    submit --tasks 1 --part-rows 4 "${slow[@]}"
    await has_a_part
    scontrol requeue "$(job_number 1)_0"
    submit --tasks 1 "${slow[@]}" --wait
    has_logged 1 'attempt 2'
    equals_single_run out --part-rows 4 "${slow[@]}"
}

test_a_task_that_is_warned_of_the_time_limit_requeues_itself() {
    submit --tasks 1 --part-rows 4 "${slow[@]}"
    await has_a_part
    scancel --batch --signal=USR1 "$(job_number 1)_0"
    await queue_is_empty
    has_logged 1 'Out of time'
    equals_single_run out --part-rows 4 "${slow[@]}"
    compgen -G 'out/plots/*.png'
}

test_a_task_that_never_finishes_a_part_gives_up() {
    local attempt
    submit --tasks 1 --set time.step=2e-8 --part-rows 40
    for attempt in 1 2 3; do
        await has_logged "$attempt" attempt
        sleep 1
        scancel --batch --signal=USR1 "$(job_number 1)_0"
    done
    await queue_is_empty
    has_logged 1 'longer --time'
    has_logged 1 'results are incomplete'
}

test_wait_fails_if_the_results_are_incomplete() {
    # shellcheck disable=SC2016 # the wrapper expands them
    printf '#!/bin/bash\n[[ $* != *"--shard 1/2"* ]] && exec %q "$@"\n' "$program" >failing
    chmod +x failing
    program=./failing expect 1 'Shards with work left: 1' submit --tasks 2 --part-rows 20 --wait
}

test_a_rejected_submission_leaves_nothing_queued() {
    expect 1 'rejected' submit --tasks 2 --part-rows 20 -- --partition=absent
    queue_is_empty

    # This sbatch lets the array through, and sends the final job to a partition that does not exist.
    mkdir bin
    # shellcheck disable=SC2016 # the wrapper expands them
    printf '#!/bin/bash\n[[ $* == *--array* ]] || set -- -p absent "$@"\nexec %q "$@"' "$(type -P sbatch)" >bin/sbatch
    chmod +x bin/sbatch
    PATH=$PWD/bin:$PATH expect 1 'rejected' submit --tasks 2 --part-rows 20 -- --hold
    queue_is_empty
    submit --tasks 2 --part-rows 20 --wait
}

test_mistakes_are_found_before_anything_is_written() {
    expect 2 "unknown name 'y'" submit --tasks 2 --set 'outputs.left=final(y)'
    expect 2 'no such file' run_cluster absent.toml --out out --tasks 2
    expect 2 'all needed' submit
    expect 2 'whole number' submit --tasks 0
    expect 2 'needs a value' submit --tasks 2 --time
    expect 2 'unknown option' submit --tasks 2 --partition=debug
    expect 2 'cannot be used' submit --tasks 2 -- --array=1-2
    expect 2 'cannot be used' submit --tasks 2 -- --cluster=other
    expect 2 'cannot be used' submit --tasks 2 -- --arr 1-2
    expect 2 'cannot be used' submit --tasks 2 -- -HW
    SBATCH_CLUSTERS=other expect 2 'SBATCH_CLUSTERS' submit --tasks 2
    SLURM_CLUSTERS=one,two expect 2 'one cluster' submit --tasks 2
    expect 2 'not a result folder' submit --tasks 2 --reuse absent
    program=absent expect 2 'not a program' submit --tasks 2
    expect 0 'Usage' run_cluster --help
    [[ ! -e out ]]

    "$program" run sweep.toml --out out --quiet --no-plots
    expect 2 'holds another sweep' submit --tasks 2 --set time.end=9
    queue_is_empty
}

test_slurms_variables_cannot_change_what_is_submitted_or_seen() {
    export SBATCH_WAIT=1 SBATCH_ARRAY_INX=7-9 SBATCH_ERROR=/dev/null SBATCH_NO_REQUEUE=1 SBATCH_TIMELIMIT=7
    HPCSWEEP=$program timeout 60 "$checkout/run-cluster.sh" sweep.toml --out out --tasks 2 --part-rows 20 -- --hold
    same '0 1' "$(queued_tasks)"
    same '7:00 7:00 7:00' "$(squeue --noheader --array --format=%l | paste -sd ' ')"
    SQUEUE_LICENSES=none SQUEUE_STATES=RUNNING expect 0 'Nothing to submit' submit --tasks 2 --part-rows 20
    release_all
    await queue_is_empty
    has_logged 2 'attempt 1'
}

test_tasks_reuse_the_rows_of_a_coarser_grid() {
    "$program" run sweep.toml --out coarse --quiet --no-plots --set grid.k.count=14
    expect 2 'time.end' submit --tasks 2 --reuse coarse --set time.end=9
    submit --tasks 2 --part-rows 20 --reuse coarse --wait
    has_logged 2 '; 7 reused'
    equals_single_run out --part-rows 20
}

test_a_folder_of_another_version_is_finished_with_mixed_numerics() {
    cp -R "$checkout"/tests/HpcSweep.Tests/Releases/Version1/{clearance.toml,patients.csv} .
    cp -R "$checkout/tests/HpcSweep.Tests/Releases/Version1/clearance-unfinished" out
    expect 2 'add --mixed-numerics' run_cluster clearance.toml --out out --tasks 2
    expect 0 'mixed numerics' run_cluster clearance.toml --out out --tasks 2 --mixed-numerics --wait
    compgen -G 'out/plots/*.png'
}

test_a_dry_run_prints_the_arrays_and_writes_nothing() {
    local shard
    expect 0 'more than the sweep has parts' submit --tasks 50 --part-rows 1 --time 5 --dry-run
    [[ ! -e out ]]

    for shard in 1 15 17; do
        "$program" run sweep.toml --out out --quiet --part-rows 1 --shard "$shard/33"
    done
    submit --tasks 33 --dry-run >commands
    same '0,2-14 0;0,2-15 16;0 32' "$(sed -n 's/.*--array=\(\S*\) \S* /\1 /p' commands | paste -sd ';')"
    [[ ! -e out/cluster ]]
    queue_is_empty
}

mapfile -t tests < <(grep -o '^test_\w*' tests/Shell/cluster.sh)
(($# == 0)) || tests=("$@")
for name in "${tests[@]}"; do
    check "$name" in_new_folder "$name"
done
close_suite
