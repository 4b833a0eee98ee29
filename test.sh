#!/usr/bin/env bash
# Installs what the tests need, then lints, builds and runs them all. Arguments go to `dotnet test`.
# With --quick it leaves out the linters, the browser, packaging, AOT, the narrower SIMD widths and the slowest tests.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")"
# shellcheck source=scripts/system.sh
source scripts/system.sh
require_dotnet
install_peers
install_packages "a PDF reader to check prints with" poppler-utils
install_packages "a reader of HEIC photos" libheif-examples

if [[ ${1-} = --quick ]]; then
  dotnet build tests/Overlens.Tests -c Release -p:RunAnalyzers=false
  exec dotnet artifacts/bin/Overlens.Tests/release/Overlens.Tests.dll -noLogo \
    -namespace- Overlens.Tests.Install -namespace- Overlens.Tests.Web -trait- Speed=Slow "${@:2}"
fi

install_wasm_tools
install_ffmpegs
install_packages "what Native AOT links with" zlib1g-dev
install_packages "the shell linter" shellcheck
command -v npm >/dev/null || install_packages "Node.js, to lint the web page" nodejs npm

shellcheck -x ./*.sh .ci/run scripts/*.sh benchmarks/*.sh
npm ci --silent
npm run --silent lint
dotnet restore
dotnet format --verify-no-changes --no-restore
dotnet build -c Release --no-restore --no-incremental -warnaserror -p:WebBundle=true
dotnet test -c Release --no-build --logger "console;verbosity=minimal" "$@"

# Most PCs have no AVX-512, and phones and Macs have 128 bits, so the tests of SIMD code run at those widths too.
kernels=(-class- Overlens.Tests.Rendering.GlRendererTests)
for class in {Simd,Imaging,Lenses,Tracking,Rendering,Styles}.'*' Scenes.SceneDrawingTests Calibration.TargetFindingTests \
  Displays.{Drawing,SoftwareDisplayRenderer,PatternCapture,MeasuredDisplay}Tests; do
  kernels+=(-class "Overlens.Tests.$class")
done
for switch in DOTNET_EnableAVX512=0 DOTNET_EnableAVX2=0; do
  echo "Kernel tests with $switch"
  env "$switch" dotnet artifacts/bin/Overlens.Tests/release/Overlens.Tests.dll -noLogo "${kernels[@]}"
done
