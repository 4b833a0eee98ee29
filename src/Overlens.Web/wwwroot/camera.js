import { Frames } from "./frames.js";

const REAR = { facingMode: "environment" };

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
  #frames;

  /** @type {MediaStreamTrack | undefined} */
  #track;

  /** @type {string | undefined} */
  #firstId;

  /** @type {MediaTrackConstraints} What the last camera that opened was asked for by. */
  #chosen = REAR;

  /** @param {HTMLVideoElement} video @param {{ width: number, height: number }} size What to ask the camera for. */
  constructor(video, size) {
    this.#video = video;
    this.#frames = new Frames(video);
    this.#size = { width: Math.max(size.width, size.height), height: Math.min(size.width, size.height) };
  }

  /** Whether this is the camera that opened first, which a calibration is taken to be for. */
  get isFirst() {
    return this.#track?.getSettings().deviceId === this.#firstId;
  }

  get isLive() {
    return this.#track?.readyState === "live";
  }

  /** Whether the system holds the picture back, as iOS does during a call or once another tab has had the camera. */
  get isMuted() {
    return this.isLive && this.#track?.muted === true;
  }

  get isPlaying() {
    return this.isLive && !this.isMuted && !this.#video.paused;
  }

  static async list() {
    return (await navigator.mediaDevices.enumerateDevices()).filter(device => device.kind === "videoinput");
  }

  /** Opens the camera that was chosen last, or the rear one if that is gone. */
  async open() {
    try {
      await this.#open(this.#chosen);
    } catch (error) {
      if (!this.#chosen.deviceId) throw error;
      await this.#open(REAR);
    }
  }

  /** Goes between rear and front on a phone, which has several of each, and to the next camera elsewhere. */
  async next() {
    const { facingMode, deviceId } = this.#track?.getSettings() ?? {};
    if (facingMode) {
      await this.#open({ facingMode: facingMode === "user" ? "environment" : "user" });

      // A laptop's camera may say that it faces the user, though no other faces away.
      if (this.#track?.getSettings().deviceId !== deviceId) return;
    }

    const ids = (await Camera.list()).map(device => device.deviceId);
    await this.#open({ deviceId: { exact: ids[(ids.indexOf(deviceId ?? "") + 1) % ids.length] } });
  }

  /** Safari pauses the video of a page in the background. If a browser wants a tap first, it stays paused. */
  play() {
    if (this.isLive && !this.isMuted && this.#video.paused) this.#video.play().catch(() => {});
  }

  close() {
    this.#track?.stop();
  }

  /** The newest frame, no longer than `side`, or null if there is no new one. @param {number} side */
  grab(side) {
    return this.isPlaying ? this.#frames.take(side) : null;
  }

  /** @param {MediaTrackConstraints} which */
  async #open(which) {
    // Most phones run one camera at a time.
    this.close();

    // A picture that the browser crops to the wanted shape would no longer be the lens's.
    const video = { ...this.#size, resizeMode: "none", ...which };
    const stream = await navigator.mediaDevices.getUserMedia({ video });
    [this.#track] = stream.getVideoTracks();
    this.#firstId ??= this.#track.getSettings().deviceId;
    this.#chosen = which;
    this.#video.srcObject = stream;
    this.play();
  }
}
