// Takes the colour profile out of a picture's file. A texture's numbers count as they are, as glTF and the command have
// it, but WebKit applies a profile even when it is asked not to. What is damaged is left for the browser to refuse.

const PNG_COLOR_CHUNKS = ["iCCP", "gAMA", "cHRM", "cICP"];

/** JPEG's markers, and the bit by which a WebP's header tells of a profile. */
const APP2 = 0xe2, START_OF_SCAN = 0xda, HAS_PROFILE = 0x20;

/** No part's head is longer than this, with what names a profile. */
const HEAD_BYTES = 16;

/** @param {Uint8Array} bytes @param {number} at @param {number} count */
const text = (bytes, at, count) => String.fromCharCode(...bytes.subarray(at, at + count));

/**
 * Goes through the parts of a file, and closes the gaps of those that are cut.
 * @param {Uint8Array<ArrayBuffer>} bytes
 * @param {number} at Where the first part starts.
 * @param {(at: number) => { length: number, cut: boolean } | null} partAt Null where the search ends.
 */
function without(bytes, at, partAt) {
  let end = at;
  while (at + HEAD_BYTES <= bytes.length) {
    const part = partAt(at);
    if (!part || at + part.length > bytes.length) break;
    if (!part.cut) {
      bytes.copyWithin(end, at, at + part.length);
      end += part.length;
    }
    at += part.length;
  }
  return bytes.copyWithin(end, at).subarray(0, bytes.length - (at - end));
}

/** @param {Uint8Array<ArrayBuffer>} bytes A file, which is overwritten if it is a PNG, JPEG or WebP. */
export function withoutProfile(bytes) {
  const numbers = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  if (text(bytes, 0, 4) === "\x89PNG") {
    return without(bytes, 8, at =>
      ({ length: 12 + numbers.getUint32(at), cut: PNG_COLOR_CHUNKS.includes(text(bytes, at + 4, 4)) }));
  }
  if (text(bytes, 0, 2) === "\xff\xd8") {
    return without(bytes, 2, at => bytes[at] !== 0xff || bytes[at + 1] === START_OF_SCAN ? null : {
      length: bytes[at + 1] === 0xff ? 1 : 2 + numbers.getUint16(at + 2),
      cut: bytes[at + 1] === APP2 && text(bytes, at + 4, 12) === "ICC_PROFILE\0",
    });
  }
  if (text(bytes, 8, 8) !== "WEBPVP8X" || !(bytes[20] & HAS_PROFILE)) return bytes;
  const rest = without(bytes, 12, at =>
    ({ length: 8 + 2 * Math.ceil(numbers.getUint32(at + 4, true) / 2), cut: text(bytes, at, 4) === "ICCP" }));
  numbers.setUint32(4, numbers.getUint32(4, true) - (bytes.length - rest.length), true);
  rest[20] &= ~HAS_PROFILE;
  return rest;
}
