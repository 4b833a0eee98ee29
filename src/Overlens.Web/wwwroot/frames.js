/**
 * Milliseconds. No working camera takes as long over a frame, even in the dark. After this time, a browser that hasn't
 * announced one is no longer relied on, and a picture that hasn't changed is taken again, so that the scene goes on.
 */
const LONGEST_FRAME = 500;

/** A number that nearly surely changes with any pixel. @param {ImageData} image */
function fingerprint(image) {
  const pixels = new Int32Array(image.data.buffer);
  let sum = 0;
  for (let i = 0; i < pixels.length; i++) sum = Math.imul(sum << 5 | sum >>> 27, 0x9e3779b1) ^ pixels[i];
  return sum;
}

/**
 * A video's frames at any size, each once. `currentTime` can't tell them apart, as it runs on by itself in Firefox and
 * WebKit. Where `requestVideoFrameCallback` is missing or silent, as in some WebKits, the pixels do.
 */
export class Frames {
  #video;
  #context = /** @type {CanvasRenderingContext2D} */ (
    document.createElement("canvas").getContext("2d", { willReadFrequently: true }));

  #announced = false;
  #announcedAt = -Infinity;
  #takenAt = -Infinity;
  #changedAt = -Infinity;
  #fingerprint = 0;

  /** @param {HTMLVideoElement} video */
  constructor(video) {
    this.#video = video;
    const listen = () => video.requestVideoFrameCallback?.(() => {
      this.#announced = true;
      this.#announcedAt = performance.now();
      listen();
    });
    listen();
  }

  /** The newest frame, no longer than `side`, or null if there is no new one. @param {number} side */
  take(side) {
    const video = this.#video, announced = this.#announced, now = performance.now();
    if (video.readyState < video.HAVE_CURRENT_DATA || video.videoWidth === 0) return null;
    if (!announced && now - this.#announcedAt < LONGEST_FRAME) return null;
    const image = this.#read(side), print = fingerprint(image);
    this.#announced = false;

    // An announced frame may have been read already, and Firefox announces some again. So only time tells of a camera
    // whose picture stands still.
    if (print !== this.#fingerprint) this.#changedAt = now;
    else if (now - (announced ? this.#changedAt : this.#takenAt) < LONGEST_FRAME) return null;
    this.#fingerprint = print;
    this.#takenAt = now;
    return image;
  }

  /** @param {number} side */
  #read(side) {
    const { videoWidth, videoHeight } = this.#video, { canvas } = this.#context;
    const scale = Math.min(1, side / Math.max(videoWidth, videoHeight));
    const width = Math.round(videoWidth * scale), height = Math.round(videoHeight * scale);
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    this.#context.imageSmoothingQuality = "medium";
    this.#context.drawImage(this.#video, 0, 0, width, height);
    return this.#context.getImageData(0, 0, width, height);
  }
}
