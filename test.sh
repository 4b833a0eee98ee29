#!/usr/bin/env bash
# Installs what the tests need, then lints, builds and runs them all. Arguments go to `dotnet test`.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")"
# shellcheck source=scripts/system.sh
source scripts/system.sh
require_dotnet
install_peers
install_packages "the shell linter" shellcheck
install_packages "a PDF reader to check prints with" poppler-utils

shellcheck -x ./*.sh .ci/run scripts/*.sh benchmarks/*.sh
dotnet restore
dotnet format --verify-no-changes --no-restore
dotnet build -c Release --no-restore --no-incremental -warnaserror
dotnet test -c Release --no-build --logger "console;verbosity=minimal" "$@"
