const PAGE_BYTES = 65_536;

const compiled = new Map<object, WebAssembly.Module>();

function exportsOf(binary: Uint8Array, workspace: object): object {
  const module = compiled.get(binary) ?? new WebAssembly.Module(binary);
  compiled.set(binary, module);
  return new WebAssembly.Instance(module, { workspace }).exports as object;
}

/**
 * A scanner with `size` bytes of memory. From `workspace` it imports that `memory`, any `functions`, and the exports of any
 * `library`. There is no WebAssembly under --jitless, and no address space for it under `ulimit -v`, so the caller must be
 * able to manage without.
 */
export function instantiate(
  binary: Uint8Array,
  size: number,
  functions: object = {},
  library?: Uint8Array,
): { buffer: ArrayBuffer; exports: unknown } | undefined {
  try {
    const pages = Math.ceil(size / PAGE_BYTES);
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    const imports = { memory, ...functions, ...(library && exportsOf(library, { memory })) };
    return { buffer: memory.buffer, exports: exportsOf(binary, imports) };
  } catch {
    return undefined;
  }
}
