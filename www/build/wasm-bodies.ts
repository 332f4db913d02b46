/**
 * Rewrites the bodies of a wasm file's functions, and nothing else of it.
 * Binaryen's wasm-split could do this, but takes seconds for each file where this takes milliseconds.
 */

const CODE_SECTION = 10;
const HEADER_BYTES = 8;

/** Reads the unsigned LEB128 number at `at`, and gives it with the place after it. */
function readNumber(bytes: Uint8Array, at: number): [value: number, next: number] {
  let value = 0;
  for (let place = at; ; place++) {
    const byte = bytes[place] ?? 0;
    value += (byte & 0x7f) * 128 ** (place - at);
    if (byte < 0x80) return [value, place + 1];
  }
}

/** LEB128, at a fixed length that reads the same signed or unsigned for any value under 2²⁷. */
export const encoded = (value: number) =>
  [0, 7, 14, 21].map((shift) => ((value >> shift) & 0x7f) | (shift < 21 ? 0x80 : 0));

const sized = (bytes: Uint8Array) => Buffer.concat([Uint8Array.from(encoded(bytes.length)), bytes]);

/** Where a body's instructions start, after its local variables. Rust's are all of one-byte types. */
export function firstInstruction(body: Uint8Array): number {
  let [groups, at] = readNumber(body, 0);
  for (; groups > 0; groups--) at = readNumber(body, at)[1] + 1;
  return at;
}

export function mapBodies(
  wasm: Uint8Array,
  change: (body: Uint8Array, index: number) => Uint8Array,
): Uint8Array<ArrayBuffer> {
  for (let section = HEADER_BYTES; section < wasm.length; ) {
    const [length, start] = readNumber(wasm, section + 1);
    if (wasm[section] !== CODE_SECTION) {
      section = start + length;
      continue;
    }
    let [count, at] = readNumber(wasm, start);
    const parts = [wasm.subarray(start, at)];
    for (let index = 0; index < count; index++) {
      const [size, body] = readNumber(wasm, at);
      at = body + size;
      parts.push(sized(change(wasm.subarray(body, at), index)));
    }
    return Buffer.concat([wasm.subarray(0, section + 1), sized(Buffer.concat(parts)), wasm.subarray(at)]);
  }
  throw new Error("the wasm file has no code");
}
