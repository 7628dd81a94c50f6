const PAGE_BYTES = 65_536;

const compiled = new Map<object, WebAssembly.Module>();

/**
 * A scanner with `size` bytes of memory, which it imports as `workspace.memory`, beside any `functions`. There is no WebAssembly under
 * --jitless, and no address space for it under `ulimit -v`, so the caller must be able to manage without.
 */
export function instantiate(
  binary: Uint8Array,
  size: number,
  functions: object = {},
): { buffer: ArrayBuffer; exports: unknown } | undefined {
  try {
    const module = compiled.get(binary) ?? new WebAssembly.Module(binary);
    compiled.set(binary, module);
    const pages = Math.ceil(size / PAGE_BYTES);
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    return {
      buffer: memory.buffer,
      exports: new WebAssembly.Instance(module, { workspace: { memory, ...functions } }).exports,
    };
  } catch {
    return undefined;
  }
}
