# shellcheck shell=bash
# What the scripts need from the machine.

require_dotnet() {
  if ! command -v dotnet >/dev/null; then
    echo "error: The .NET 10 SDK is not installed. Install it, then run this again." >&2
    exit 1
  fi
  export DOTNET_NOLOGO=1
}

# install_packages PURPOSE PACKAGE...: installs those of the Debian packages that are missing, saying so first.
install_packages() {
  local purpose=$1 missing=() as_root=() package
  shift
  if ! command -v apt-get >/dev/null; then
    echo "warning: There is no apt-get here. Make sure that you have $purpose (in Debian: $*)." >&2
    return 0
  fi
  for package in "$@"; do
    [ "$(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null)" = installed ] || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  [ "$(id -u)" = 0 ] || as_root=(sudo)
  echo "Installing $purpose: apt-get install ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq >&2 </dev/null &&
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null </dev/null
}

# Installs the compiler to WebAssembly. Without it the web page still builds, but is interpreted and slow.
install_wasm_tools() {
  [[ $(dotnet workload list) != *wasm-tools* ]] || return 0
  echo "Installing the compiler for the web page: dotnet workload install wasm-tools" >&2
  dotnet workload install wasm-tools --skip-manifest-update >/dev/null </dev/null ||
    echo "warning: wasm-tools is not installed, so the web page will be slow. It may need sudo." >&2
}

install_peers() {
  install_packages "what the tests and benchmarks run against" ffmpeg libapriltag3 libgtk-3-0
  install_packages "Mesa, to run the GPU renderer without a GPU" libegl1 libgles2 libegl-mesa0 libgl1-mesa-dri
  install_packages "a screen and a keyboard for the tests of windows" xvfb xdotool libxext6 libxrandr2
  install_packages "browsers to run the web page in" chromium firefox-esr webkit2gtk-driver
}
