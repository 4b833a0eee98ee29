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

# Installs two newer FFmpegs from conda-forge into artifacts/ffmpeg, where the tests look. The first has no libx264.
install_ffmpegs() {
  local build folder
  for build in '7.1:ffmpeg=7.1.1=lgpl*' '9.0:ffmpeg=9.0.*=gpl*'; do
    folder=$PWD/artifacts/ffmpeg/${build%%:*}
    [ ! -x "$folder/bin/ffmpeg" ] || continue
    if ! command -v micromamba >/dev/null; then
      echo "warning: There is no micromamba here, so the tests with FFmpeg ${build%%:*} will skip." >&2
      continue
    fi
    echo "Installing FFmpeg ${build%%:*} into $folder: micromamba create ${build#*:}" >&2
    micromamba create -y -q -p "$folder" -c conda-forge "${build#*:}" >/dev/null </dev/null
  done
}

install_peers() {
  install_packages "what the tests and benchmarks run against" ffmpeg libapriltag3 libgtk-3-0
  install_packages "Mesa, to run the GPU renderer without a GPU" libegl1 libgles2 libegl-mesa0 libgl1-mesa-dri
  install_packages "a C compiler for the tests' stand-in camera" gcc libc6-dev
  install_packages "screens and a keyboard for the tests of windows" xvfb xdotool libxext6 libxrandr2 weston
  install_packages "browsers to run the web page in" chromium firefox-esr webkit2gtk-driver
}
