// Takes frames from the camera to the worker and on to the screen, one at a time, so that delay never builds up.
import { Camera, explain } from "./camera.js";
import { Engine } from "./engine.js";
import { Pace } from "./pace.js";
import { element, listMarkers, listStyles, showNotice, showProgress, showSnapshot, showToast } from "./screen.js";

const USUAL_CAMERA = { width: 1280, height: 720 };

/** A snapshot is drawn anew with this longer side, whatever the working resolution is. */
const SNAPSHOT_SIDE = 1280;

/** A drag across this many CSS pixels, about a phone's width, is a whole turn. */
const PIXELS_PER_TURN = 400;

/** The hint comes back after this many seconds without a marker. */
const HINT_DELAY = 1.5;

/** Milliseconds that a camera may be muted or paused before the page says so. Coming back to a page takes less. */
const PAUSE_DELAY = 2000;

/** Milliseconds. A longer wait for the screen's next refresh was spent in the background, and doesn't count. */
const LONGEST_TICK = 100;

const view = element("view", HTMLCanvasElement);
const choices = { style: /** @type {string | null} */ (null), turn: 0, snapshot: false };

/** CSS pixels: a pointer that moves less is a tap. */
const STEADY = 8;

/** @type {Shot["tap"]} */
let tap;
let opening = false;

/** @param {Camera} camera @param {() => Promise<void>} open */
async function startCamera(camera, open = () => camera.open()) {
  if (opening) return;
  opening = true;
  try {
    await open();
    element("switch", HTMLButtonElement).disabled = (await Camera.list()).length < 2;
    if (document.body.dataset.state !== "running") showProgress("Loading the scene");
  } catch (error) {
    camera.close();
    showNotice(...explain(error), () => startCamera(camera));
  }
  opening = false;
}

/** @param {Camera} camera */
function connectControls(camera) {
  element("switch", HTMLButtonElement).onclick = () => startCamera(camera, () => camera.next());
  element("shutter", HTMLButtonElement).onclick = () => choices.snapshot = true;
  let lastX = 0, downX = 0, downY = 0;
  view.onpointerdown = event => {
    view.setPointerCapture(event.pointerId);
    if (event.isPrimary) [lastX, downX, downY] = [event.clientX, event.clientX, event.clientY];
  };
  view.onpointerup = event => {
    if (!event.isPrimary || Math.hypot(event.clientX - downX, event.clientY - downY) > STEADY) return;
    const box = view.getBoundingClientRect(), scale = Math.min(box.width / view.width, box.height / view.height);
    tap = [
      0.5 + (event.clientX - box.left - box.width / 2) / (scale * view.width),
      0.5 + (event.clientY - box.top - box.height / 2) / (scale * view.height),
    ];
  };
  view.onpointermove = event => {
    if (!event.isPrimary || !view.hasPointerCapture(event.pointerId)) return;
    choices.turn += 2 * Math.PI * (event.clientX - lastX) / PIXELS_PER_TURN;
    lastX = event.clientX;
  };

  // A phone takes the camera from a page in the background.
  document.onvisibilitychange = () => document.hidden || camera.isLive || startCamera(camera);
}

/** Gets a camera that gives no frames going again, or says why not. @param {Camera} camera @param {number} waited */
function attend(camera, waited) {
  if (opening || document.hidden) return;
  if (document.body.dataset.state === "stopped") return camera.play();
  if (!camera.isLive) {
    showNotice("The camera stopped", "It was unplugged, or another app took it.", () => startCamera(camera));
  } else if (!camera.isPlaying && waited > PAUSE_DELAY) {
    showNotice("The camera is paused", "A call or another app has it, or the browser waits for a tap.",
      () => camera.isLive && !camera.isMuted ? camera.play() : startCamera(camera));
  }
  camera.play();
}

/** @param {ImageData} image */
function present(image) {
  const { width, height } = image;
  if (view.width !== width || view.height !== height) Object.assign(view, { width, height });
  view.getContext("2d")?.putImageData(image, 0, 0);
}

/** @param {Site} site @param {Camera} camera @param {Engine} engine */
async function run(site, camera, engine) {
  const pace = new Pace(), askedSide = Number(new URLSearchParams(location.search).get("size"));

  // Another size would start another map of the room.
  const fixedSide = askedSide >= 64 ? askedSide : site.world ? pace.side : 0;
  const start = performance.now();
  let lastSeen = -Infinity, warned = false, waited = 0;
  for (;;) {
    const { snapshot, style, turn } = choices;
    const side = snapshot && !site.world ? SNAPSHOT_SIDE : fixedSide || pace.side;
    const image = document.hidden ? null : camera.grab(side);
    if (!image) {
      attend(camera, waited);
      const before = performance.now();
      await new Promise(requestAnimationFrame);
      waited += Math.min(performance.now() - before, LONGEST_TICK);
      continue;
    }

    waited = 0;
    const time = (performance.now() - start) / 1000, calibrated = camera.isFirst;
    const shot = { image, time, turn, style, calibrated, tap };
    tap = undefined;
    const drawn = await engine.draw(shot);
    present(drawn.image);
    if (camera.isLive) document.body.dataset.state = "running";
    if (drawn.markers.length > 0) lastSeen = time;
    element("hint", HTMLElement).hidden = site.markers.length === 0 || time - lastSeen < HINT_DELAY;
    if (site.camera && calibrated && !drawn.calibrated && !warned) {
      warned = true;
      showToast("This camera's picture has another shape than the calibration, so a usual lens is assumed.");
    }

    if (snapshot) {
      choices.snapshot = false;
      view.toBlob(picture => picture && showSnapshot(picture), "image/jpeg", 0.92);
    } else {
      pace.note(drawn.milliseconds, drawn.markers.length > 0);
    }
    view.dispatchEvent(new CustomEvent("overlens-frame", { bubbles: true, detail: { time, ...drawn } }));
  }
}

async function main() {
  const response = await fetch("site.json", { cache: "no-cache" });
  if (!response.ok) throw new Error("site.json is missing from the site. Upload the whole folder.");

  /** @type {Site} */
  const site = await response.json();
  document.title = site.title;
  choices.style = site.style;
  listStyles(site, style => choices.style = style);
  listMarkers(site);
  if (!isSecureContext)
    return showNotice("This page needs HTTPS", "Browsers give the camera only to pages whose address starts with https://.");
  if (!navigator.mediaDevices)
    return showNotice("This browser has no camera", "Open the page in Safari, Chrome or Firefox, not inside another app.");
  if (!("WebAssembly" in window && "OffscreenCanvas" in window)) {
    return showNotice("This browser can't run the page",
      "It needs Chrome, Firefox, or Safari 16.4 or later, with WebAssembly turned on.");
  }

  const camera = new Camera(element("video", HTMLVideoElement), site.camera ?? USUAL_CAMERA), engine = new Engine();
  connectControls(camera);
  showProgress("Allow the camera to begin");
  try {
    const [warnings] = await Promise.all([engine.open(site), startCamera(camera)]);
    if (warnings.length > 0) showToast(warnings.join(" "));
    await run(site, camera, engine);
  } finally {
    document.onvisibilitychange = null;
    camera.close();
  }
}

main().catch(error => showNotice("The scene can't be shown", error.message, () => location.reload()));
