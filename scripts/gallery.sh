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

# A dim, soft and noisy camera.
ffmpeg -v error -i "$demo/frames/before-0.jpg" -vf "colorchannelmixer=rr=0.62:gg=0.5:bb=0.36,gblur=sigma=1.1,noise=alls=9" "$demo/dim.png"
for look in "unmatched --match none" "matched --match auto" "hidden --hide-markers"; do
  read -r -a words <<<"$look"
  ./run.sh augment "$demo/dim.png" --scene "$demo/scene.json" --camera "$demo/camera.yml" "${words[@]:1}" -o "$demo/look.png"
  shrink "$demo/look.png" 720 "${words[0]}"
done

for style in cartoon toon technical gooch ink oil hatch halftone; do
  ./run.sh augment "$demo/frames/before-0.jpg" --scene "$demo/scene.json" --camera "$demo/camera.yml" --style "$style" -o "$demo/styled.png"
  shrink "$demo/styled.png" 640 "style-$style"
done
