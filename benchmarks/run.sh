#!/usr/bin/env bash
# Runs the benchmarks beside their peers. Name some to run only those: benchmarks/run.sh detect convert
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
# shellcheck source=scripts/system.sh
source scripts/system.sh
require_dotnet
install_peers

# The web page takes minutes to build, so only a run that measures it waits for it.
web=false
if [[ $# = 0 || " $* " == *" web "* ]]; then
  web=true
  install_wasm_tools
fi

dotnet run --project benchmarks -c Release -p:RunAnalyzers=false -p:WebBundle=$web -- "$@"
