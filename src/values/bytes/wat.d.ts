/** The build assembles a `.wat` file and gives its binary. */
declare module "*.wat" {
  const binary: Uint8Array;
  export default binary;
}

// Node has WebAssembly, but its types come only with the DOM's.
declare namespace WebAssembly {
  class Module {
    constructor(binary: Uint8Array);
  }
  class CompileError extends Error {}
  class Memory {
    constructor(pages: { initial: number; maximum: number });
    readonly buffer: ArrayBuffer;
  }
  class Instance {
    constructor(module: Module, imports: object);
    readonly exports: unknown;
  }
}
