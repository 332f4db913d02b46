/** Fetches a wasm file, and tells the page how far that has got. */

let report: ((fraction: number) => void) | undefined;

export function watchDownloads(listener: (fraction: number) => void): void {
  report = listener;
}

/**
 * Bytes, not streaming compilation, which insists on a MIME type that plain hosts get wrong.
 * `size` comes from the build, because a compressed reply does not state it.
 */
export async function download(url: string, size: number): Promise<Uint8Array<ArrayBuffer>> {
  const response = await fetch(url);
  if (!response.ok || !response.body) throw new Error(`the server answered ${response.status} for ${url}`);
  const [reader, chunks] = [response.body.getReader(), [] as Uint8Array[]];
  let received = 0;
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    chunks.push(chunk.value);
    received += chunk.value.length;
    report?.(received / size);
  }
  const bytes = new Uint8Array(received);
  for (const chunk of chunks.reverse()) {
    received -= chunk.length;
    bytes.set(chunk, received);
  }
  return bytes;
}
