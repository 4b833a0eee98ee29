#!/usr/bin/env bash
# Builds the overlens command if it is out of date, and runs it with the given arguments.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
# shellcheck source=scripts/system.sh
source "$root/scripts/system.sh"
require_dotnet

tool="$root/artifacts/tool"
stamp="$tool/.built"

# The web page takes minutes to build, so only the command that needs it waits for it.
web=false
if [[ " $* " == *" web "* ]]; then
  web=true
  stamp="$tool/.built-web"
fi

if [ ! -e "$stamp" ] || [ -n "$(find "$root/src" "$root"/*.props -newer "$stamp" -print -quit)" ]; then
  [ $web = false ] || install_wasm_tools
  echo "Building overlens..." >&2
  [ $web = false ] || echo "Its web page takes a few minutes." >&2
  if ! log=$(dotnet build "$root/src/Overlens.Cli" -c Release -o "$tool" -p:RunAnalyzers=false -p:WebBundle=$web --disable-build-servers </dev/null 2>&1); then
    echo "$log" >&2
    exit 1
  fi
  touch "$stamp"
fi

if [ -z "${OVERLENS_FFMPEG:-}" ] && ! command -v ffmpeg >/dev/null; then
  shopt -s nocasematch
  for argument in "$@"; do
    if [[ $argument =~ \.(mp4|m4v|mov|mkv|webm|avi|mts|ts|mpg|mpeg|wmv|flv)$ ]]; then
      install_packages "FFmpeg, to read and write video" ffmpeg || true
      break
    fi
  done
fi

exec dotnet "$tool/overlens.dll" "$@"
