#!/usr/bin/env bash
# Builds both packages and the published program from a clone of HEAD, deletes the clone, and uses them as a user would.
# shellcheck disable=SC2317 # the checks are called by name
set -uo pipefail
cd "$(dirname "$0")/../.." || exit
source tests/Shell/harness.sh

checkout=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch" || exit

build_from_a_clone() {
    git clone --quiet "file://$checkout" clone
    cd clone
    dotnet pack src/HpcSweep.Cli --output ../packages
    dotnet pack src/HpcSweep.Core --output ../packages
    dotnet publish src/HpcSweep.Cli --output ../published
    cd ..
    rm -rf clone
}

install_the_tool() {
    dotnet tool install HpcSweep.Cli --tool-path tool --source packages
    expect 0 'SIMD width' tool/hpcsweep --version
    expect 0 'barbarossa2021/thresholds' tool/hpcsweep new
}

has_only_common_platforms() {
    same 'linux-arm64 linux-musl-x64 linux-x64 osx win-arm64 win-x64' \
        "$(find tool -name 'libSkiaSharp.*' | sed 's|.*/runtimes/||; s|/.*||' | LC_ALL=C sort | paste -sd ' ')"
}

draws_the_thresholds() {
    local program=$scratch/$1/hpcsweep
    mkdir "$1-user" && cd "$1-user"
    "$program" new barbarossa2021/thresholds work
    "$program" run work/thresholds.toml
    expect 0 'Complete: 402 of 402 rows' "$program" status out/thresholds
    compgen -G 'out/thresholds/plots/*.png'
}

builds_against_the_library() {
    dotnet new console --output caller --no-restore
    cd caller
    cat >Program.cs <<'END'
using HpcSweep;

using Sweep sweep = Sweep.Parse("""
    parameters.k = 1
    initial.x = 1
    derivatives.x = "-k * x"
    grid.k = [1, 2]
    time = { end = 5, step = 0.001 }
    outputs.left = "final(x)"
    """, "time.end=1");
sweep.RunInto("out");
foreach (SweepResults results in new[] { sweep.Run(), SweepResults.Read("out") })
{
    Console.WriteLine(string.Join(' ', results.Rows.GetNumbers("left").Select(left => Math.Round(left * 1e9))));
}
END
    # A package cache of its own, or an earlier build of this version would be used.
    export NUGET_PACKAGES=$scratch/cache
    dotnet new nugetconfig
    sed -i '/<clear/d; /<add /d' nuget.config
    dotnet nuget add source "$scratch/packages" --configfile nuget.config
    dotnet add package HpcSweep.Core --version "$(version_of HpcSweep.Core)"
    # exp(-1) and exp(-2), in billionths.
    expect 0 $'367879441 135335283\n367879441 135335283' dotnet run
    compgen -G "$NUGET_PACKAGES/hpcsweep.core/*/lib/*/HpcSweep.Core.xml"
}

version_of() { basename "$scratch/packages/$1".*.nupkg .nupkg | sed "s/^$1\.//"; }

check "build from a clone" build_from_a_clone
check "install the tool" install_the_tool
check "the tool has native code only for common platforms" has_only_common_platforms
check "the tool draws the thresholds figure" draws_the_thresholds tool
check "the published program draws the thresholds figure" draws_the_thresholds published
check "a program builds against the library" builds_against_the_library
close_suite
