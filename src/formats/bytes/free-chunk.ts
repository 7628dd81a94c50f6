type Transferable = ArrayBuffer & { transfer?(length: number): ArrayBuffer };

let closedPort: import("node:worker_threads").MessagePort | undefined;

/**
 * Call with each chunk that a zlib stream has given, in order, once it is no longer needed. zlib fills one buffer after
 * another, and V8 lets some 30 MiB of those pile up before it collects them. This frees a buffer with its last chunk.
 */
export function freeChunk({ buffer, byteOffset, length }: Buffer): void {
  // A small chunk may be a part of Node's pool.
  if (buffer.byteLength <= Buffer.poolSize || byteOffset + length < buffer.byteLength) return;
  const whole = buffer as Transferable;
  if (whole.transfer) return void whole.transfer(0);
  // Node 20 has no `transfer`, but a port takes a buffer away even when it has nowhere to send it.
  if (!closedPort) {
    closedPort = new MessageChannel().port1;
    closedPort.close();
  }
  closedPort.postMessage(undefined, [whole]);
}
