const PAGE_BYTES = 65_536;

const compiled = new Map<object, WebAssembly.Module>();

/** A new instance of a module, which is compiled only once. */
export function exportsOf(binary: Uint8Array, workspace: object): Record<string, unknown> {
  const module = compiled.get(binary) ?? new WebAssembly.Module(binary);
  compiled.set(binary, module);
  return new WebAssembly.Instance(module, { workspace }).exports as Record<string, unknown>;
}

/** Throws where the process cannot have it. */
export function memoryOf(size: number): WebAssembly.Memory {
  const pages = Math.ceil(size / PAGE_BYTES);
  return new WebAssembly.Memory({ initial: pages, maximum: pages });
}

/**
 * A scanner with `size` bytes of new memory, or with the memory given. From `workspace` it imports that `memory`, any
 * `functions`, and the exports of any `library`.
 *
 * There is no WebAssembly under --jitless, and no address space for it under `ulimit -v`, so the caller must be able
 * to manage without.
 */
export function instantiate(
  binary: Uint8Array,
  size: number | WebAssembly.Memory,
  functions: object = {},
  library?: Uint8Array,
): { buffer: ArrayBuffer; exports: unknown } | undefined {
  try {
    const memory = typeof size === "number" ? memoryOf(size) : size;
    const imports = { memory, ...functions, ...(library && exportsOf(library, { memory })) };
    return { buffer: memory.buffer, exports: exportsOf(binary, imports) };
  } catch {
    return undefined;
  }
}
