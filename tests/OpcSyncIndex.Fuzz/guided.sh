#!/bin/sh
# Coverage-guided fuzzing: guided.sh SECONDS TARGET... It needs afl++ and the SharpFuzz.CommandLine tool.
set -eu
cd "$(dirname "$0")/../.."
seconds=$1
shift
work=artifacts/fuzz
rm -rf $work
dotnet publish -c Release tests/OpcSyncIndex.Fuzz -o $work/bin
for target; do dotnet $work/bin/OpcSyncIndex.Fuzz.dll seeds "$target" "$work/$target-seeds"; done
sharpfuzz $work/bin/OpcSyncIndex.Ua.dll
sharpfuzz $work/bin/OpcSyncIndex.Ua.Server.dll

export AFL_SKIP_BIN_CHECK=1 AFL_NO_UI=1 AFL_NO_AFFINITY=1 AFL_SKIP_CPUFREQ=1 AFL_I_DONT_CARE_ABOUT_MISSING_CRASHES=1
for target; do
  afl-fuzz -V "$seconds" -t 10000 -i "$work/$target-seeds" -o "$work/$target" -- dotnet $work/bin/OpcSyncIndex.Fuzz.dll afl "$target" >"$work/$target.log"
  echo "$target, with any finds in $work/$target/default/crashes:"
  grep -E '^(execs_done|corpus_count|saved_crashes|saved_hangs) ' "$work/$target/default/fuzzer_stats"
done
