// Decodes pictures and draws text for BrowserMedia.cs.
import { withoutProfile } from "./profiles.js";

/** As shares of the font's size, and the same as the command's. */
const LINE_HEIGHT = 1.25, SIDE_MARGIN = 0.4, TOP_MARGIN = 0.15;

/** @type {Map<string, ImageData | null>} Null for a picture that the browser can't read. */
const pictures = new Map();

/** @type {Map<string, Blob>} The files that were asked for and are not decoded yet. */
const waiting = new Map();

/** @type {Set<string>} */
const asked = new Set();

/** @param {number} width @param {number} height */
function surface(width, height) {
  const context = new OffscreenCanvas(width, height).getContext("2d", { willReadFrequently: true });
  if (!context) throw new Error("The browser has no memory left for a picture.");
  return context;
}

/**
 * Safari limits the memory of all canvases, and is slow to free that of unused ones.
 * @param {ReturnType<typeof surface>} context
 */
function takePixels(context) {
  const { canvas } = context, image = context.getImageData(0, 0, canvas.width, canvas.height);
  canvas.width = canvas.height = 0;
  return image;
}

/** @param {Blob} file */
async function decode(file) {
  const plain = new Blob([withoutProfile(new Uint8Array(await file.arrayBuffer()))]);
  const bitmap = await createImageBitmap(plain, { colorSpaceConversion: "none", premultiplyAlpha: "none" });
  const context = surface(bitmap.width, bitmap.height);
  context.drawImage(bitmap, 0, 0);
  bitmap.close();
  return takePixels(context);
}

/** @param {Blob} file */
async function digest(file) {
  const bytes = new Uint8Array(await crypto.subtle.digest("SHA-256", await file.arrayBuffer()));
  return Array.from(bytes, byte => byte.toString(16).padStart(2, "0")).join("");
}

/**
 * Puts back what a canvas loses by multiplying colours by their opacity.
 * @param {ImageData} image @param {ImageData} colors
 */
function restore({ data, width, height }, colors) {
  if (colors.width !== width || colors.height !== height) return;
  for (let i = 0; i < data.length; i += 4) {
    if (data[i + 3] === 255) continue;
    for (let channel = i; channel < i + 3; channel++) data[channel] = colors.data[channel];
  }
}

/** @param {string} key @param {MemoryView} file */
export function decoded(key, file) {
  asked.add(key);
  if (pictures.has(key)) return pictures.get(key);
  waiting.set(key, new Blob([file.slice()]));
  return new ImageData(1, 1);
}

/**
 * Decodes the pictures that were asked for, one at a time to spare memory, and tells whether there were any.
 * @param {(digest: string) => Promise<Blob> | undefined} faintColors Fetches what FaintColors.cs wrote for a picture.
 */
export async function finishDecoding(faintColors) {
  const any = waiting.size > 0;
  for (const [key, file] of waiting) {
    const image = await decode(file).catch(() => null), colors = await faintColors(await digest(file));
    if (image && colors) restore(image, await decode(colors));
    pictures.set(key, image);
  }
  waiting.clear();
  return any;
}

/** Frees all pictures but those that `load` asks for. @param {() => void} load */
export function keepOnly(load) {
  asked.clear();
  load();
  for (const key of pictures.keys()) {
    if (!asked.has(key)) pictures.delete(key);
  }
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
  return takePixels(context);
}

/** @param {ImageData} image @param {MemoryView} target */
export function copyPixels(image, target) {
  target.set(new Uint8Array(image.data.buffer));
}
