/** @type {Record<string, [string, string]>} What to tell the user, by the name of the browser's error. */
const REFUSALS = {
  NotAllowedError: ["The camera is blocked",
    "Allow the camera for this site, with the icon beside the address or in the browser's settings. "
    + "The picture stays on this device."],
  NotFoundError: ["There is no camera", "Connect one, or open this page on a phone."],
  NotReadableError: ["The camera is busy", "Close the other app or tab that uses it."],
};

/** A title and advice for an error of {@link Camera.open}. @param {unknown} error @returns {[string, string]} */
export function explain(error) {
  return error instanceof Error && REFUSALS[error.name] || ["The camera didn't start", String(error)];
}

/** The device's cameras, one at a time, and their frames at any size. */
export class Camera {
  #video;
  #size;
  #context = /** @type {CanvasRenderingContext2D} */ (
    document.createElement("canvas").getContext("2d", { willReadFrequently: true }));

  /** @type {MediaStreamTrack | undefined} */
  #track;

  /** @type {string | undefined} */
  #firstId;

  #lastTime = -1;

  /** @param {HTMLVideoElement} video @param {{ width: number, height: number }} size What to ask the camera for. */
  constructor(video, size) {
    this.#video = video;
    this.#size = { width: Math.max(size.width, size.height), height: Math.min(size.width, size.height) };
  }

  /** Whether this is the camera that opened first, which a calibration is taken to be for. */
  get isFirst() {
    return this.#track?.getSettings().deviceId === this.#firstId;
  }

  get isLive() {
    return this.#track?.readyState === "live";
  }

  get longerSide() {
    return Math.max(this.#video.videoWidth, this.#video.videoHeight);
  }

  static async list() {
    return (await navigator.mediaDevices.enumerateDevices()).filter(device => device.kind === "videoinput");
  }

  /** @param {MediaTrackConstraints} which */
  async open(which = { facingMode: "environment" }) {
    // Most phones run one camera at a time.
    this.close();

    // A picture that the browser crops to the wanted shape would no longer be the lens's.
    const video = { ...this.#size, resizeMode: "none", ...which };
    const stream = await navigator.mediaDevices.getUserMedia({ video });
    [this.#track] = stream.getVideoTracks();
    this.#firstId ??= this.#track.getSettings().deviceId;
    this.#video.srcObject = stream;
    await this.#video.play();
  }

  /** Goes between rear and front on a phone, which has several of each, and to the next camera elsewhere. */
  async next() {
    const { facingMode, deviceId } = this.#track?.getSettings() ?? {};
    if (facingMode) return this.open({ facingMode: facingMode === "user" ? "environment" : "user" });
    const ids = (await Camera.list()).map(device => device.deviceId);
    return this.open({ deviceId: { exact: ids[(ids.indexOf(deviceId ?? "") + 1) % ids.length] } });
  }

  close() {
    this.#track?.stop();
  }

  /** The newest frame, no longer than `side`, or null if there is no new one. @param {number} side */
  grab(side) {
    const video = this.#video, { canvas } = this.#context;
    if (!this.isLive || video.readyState < video.HAVE_CURRENT_DATA || video.currentTime === this.#lastTime) return null;
    this.#lastTime = video.currentTime;
    const scale = Math.min(1, side / this.longerSide);
    const width = Math.round(video.videoWidth * scale), height = Math.round(video.videoHeight * scale);
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    this.#context.imageSmoothingQuality = "medium";
    this.#context.drawImage(video, 0, 0, width, height);
    return this.#context.getImageData(0, 0, width, height);
  }
}
