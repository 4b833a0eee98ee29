#!/usr/bin/env bash
# Installs what the tests need, then lints, builds and runs them all. Arguments go to `dotnet test`.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")"
# shellcheck source=scripts/system.sh
source scripts/system.sh
require_dotnet
install_peers
install_wasm_tools
install_packages "the shell linter" shellcheck
install_packages "a PDF reader to check prints with" poppler-utils
command -v npm >/dev/null || install_packages "Node.js, to lint the web page" nodejs npm

shellcheck -x ./*.sh .ci/run scripts/*.sh benchmarks/*.sh
npm ci --silent
npm run --silent lint
dotnet restore
dotnet format --verify-no-changes --no-restore
dotnet build -c Release --no-restore --no-incremental -warnaserror -p:WebBundle=true
dotnet test -c Release --no-build --logger "console;verbosity=minimal" "$@"
