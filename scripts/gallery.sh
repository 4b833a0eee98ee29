#!/usr/bin/env bash
# Makes the pictures in docs/images from the demo's footage.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
demo=$(mktemp -d)
trap 'rm -rf "$demo"' EXIT

shrink() {
  ffmpeg -v error -y -i "$1" -vf "scale=$2:-1:flags=lanczos" -q:v 4 "docs/images/$3.jpg"
}

./run.sh demo -o "$demo" >/dev/null
shrink "$demo/augmented.png" 960 demo
for style in cartoon toon technical gooch ink oil hatch halftone; do
  ./run.sh augment "$demo/frames/before-0.jpg" --scene "$demo/scene.json" --camera "$demo/camera.yml" --style "$style" -o "$demo/styled.png"
  shrink "$demo/styled.png" 640 "style-$style"
done
