/** The working picture's longer side in pixels. Below the first, markers at arm's length are no longer read. */
const SIDES = [320, 400, 512, 640, 800, 960, 1280];

/** Milliseconds a frame: over the first the picture shrinks, and it grows if it should then stay under the second. */
const TOO_SLOW = 50, FAST_ENOUGH = 33;

/** A verdict takes this many frames, or fewer once they add up to so many milliseconds. */
const WINDOW_FRAMES = 20, WINDOW_MILLISECONDS = 1000, LEAST_FRAMES = 3;

/** Chooses the working resolution that holds the frame rate. */
export class Pace {
  #step = SIDES.indexOf(640);

  /** @type {number[]} */
  #times = [];

  get side() {
    return SIDES[this.#step];
  }

  /**
   * @param {number} milliseconds What a frame took.
   * @param {boolean} busy Whether a marker was in it. Empty frames are quick, and say nothing for a larger picture.
   */
  note(milliseconds, busy) {
    const times = this.#times;
    if (busy || milliseconds > TOO_SLOW) times.push(milliseconds);
    else times.length = 0;
    const total = times.reduce((sum, time) => sum + time, 0);
    if (times.length < (total > WINDOW_MILLISECONDS ? LEAST_FRAMES : WINDOW_FRAMES)) return;

    // The median passes over the slow first frames of a size or a style.
    const usual = times.sort((a, b) => a - b)[(times.length - 1) >> 1], larger = SIDES[this.#step + 1];
    if (usual > TOO_SLOW) this.#step = Math.max(0, this.#step - 1);
    else if (larger && usual * (larger / this.side) ** 2 < FAST_ENOUGH) this.#step++;
    times.length = 0;
  }
}
