// Decodes pictures and draws text for BrowserMedia.cs.

/** As shares of the font's size, and the same as the command's. */
const LINE_HEIGHT = 1.25, SIDE_MARGIN = 0.4, TOP_MARGIN = 0.15;

/** @type {Map<string, ImageData | null>} Null for a picture that the browser can't read. */
const pictures = new Map();

/** @type {Promise<unknown>[]} */
const decoding = [];

/** @param {number} width @param {number} height */
function surface(width, height) {
  const context = new OffscreenCanvas(width, height).getContext("2d", { willReadFrequently: true });
  if (!context) throw new Error("The browser has no memory left for a picture.");
  return context;
}

/** @param {Blob} file */
async function decode(file) {
  const bitmap = await createImageBitmap(file, { colorSpaceConversion: "none", premultiplyAlpha: "none" });
  const { width, height } = bitmap, context = surface(width, height);
  context.drawImage(bitmap, 0, 0);
  bitmap.close();
  return context.getImageData(0, 0, width, height);
}

/** @param {string} key @param {MemoryView} file */
export function decoded(key, file) {
  if (!pictures.has(key)) {
    pictures.set(key, new ImageData(1, 1));
    decoding.push(decode(new Blob([file.slice()])).catch(() => null).then(image => pictures.set(key, image)));
  }
  return pictures.get(key);
}

/** Waits for the pictures that were asked for, and tells whether there were any. */
export async function finishDecoding() {
  return (await Promise.all(decoding.splice(0))).length > 0;
}

/** @param {string} text @param {number} size @param {number} maxWidth @param {number} maxHeight */
export function lettered(text, size, maxWidth, maxHeight) {
  const lines = text.split("\n"), ruler = surface(1, 1);
  ruler.font = "100px sans-serif";
  const across = Math.max(...lines.map(line => ruler.measureText(line).width)) / 100 + 2 * SIDE_MARGIN;
  const down = lines.length * LINE_HEIGHT + 2 * TOP_MARGIN;
  const pixels = Math.min(size, maxWidth / across, maxHeight / down);
  const width = Math.min(Math.ceil(across * pixels), maxWidth), height = Math.min(Math.ceil(down * pixels), maxHeight);

  const context = surface(width, height);
  context.fillRect(0, 0, width, height);
  Object.assign(context, { font: `${pixels}px sans-serif`, fillStyle: "#fff", textAlign: "center", textBaseline: "middle" });
  lines.forEach((line, i) => context.fillText(line, width / 2, (TOP_MARGIN + (i + 0.5) * LINE_HEIGHT) * pixels));
  return context.getImageData(0, 0, width, height);
}

/** @param {ImageData} image @param {MemoryView} target */
export function copyPixels(image, target) {
  target.set(new Uint8Array(image.data.buffer));
}
