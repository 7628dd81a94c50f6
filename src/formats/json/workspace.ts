import { instantiate } from "../../values/bytes/web-assembly";
import { ABSENT } from "../batch";
import { BACKSLASH, COMMA, OPEN_OBJECT, QUOTE, SPACE } from "../bytes/ascii";
import unescapeModule from "../bytes/json-escapes.wat";
import { ACCENT_LEAD, EDGES } from "../cells/text-guesses";
import type { Arrangement } from "./arrangement";
import { CLOSING, NO_FIELD, readGap } from "./gaps";
import { KEY, LINKS } from "./nodes";
import binary from "./regular-records.wat";
import { Tokens } from "./tokens";
import { PADDING } from "./window";

/** How many cells, records and nodes there is room for. A batch is full at half the nodes, so that its last record fits. */
export const MOST_CELLS = 1 << 17;
export const MOST_RECORDS = 1 << 13;
const MOST_NODES = 1 << 17;
/** Far less than the nesting that a rule can read. A deeper value is left to the general scanner. */
const MOST_LEVELS = 64;

// The addresses that regular-records.wat goes by. The bytes come first. A page that is never used takes no memory.
const MOST_BYTES = 0x200000;
/** The nested texts that have escapes are written without them, after the bytes and up to here. */
const EDGE_TABLE = 0x240000;
/** Bytes that the scanner compares with, each 16 times over. */
const SPLATS = 0x240200;
const SPLAT_BYTES = [QUOTE, BACKSLASH, SPACE, COMMA, 70, 117, ACCENT_LEAD];
const STATE = 0x240300;
/** The first lead of each of 4,096 chains. */
const BUCKETS = 0x241000;
const BUCKETS_END = 0x245000;
const LEADS = 0x250000;
const TAGS = 0x300000;
const LINES = 0x320000;
const ROOTS = 0x340000;
const BOUNDS = 0x400000;
const NODE_TAGS = 0x500000;
const NODE_BOUNDS = 0x600000;
const NODE_LINKS = 0x700000;
const SIZE = 0x900000;

// The words of STATE.
const [NODES, END, LINE, REACHED, SEEN, TAKEN, WIDEST, UNESCAPED_END] = [0, 1, 2, 3, 4, 5, 6, 7];

/** Some bits of a run's `seen`, which is 0 where `checkText` would find nothing. */
export const [TELLING_EDGE, TELLING_ESCAPE, NESTED_PADDING] = [3, 4, 8];

/** Nodes 0 and 1 stand for no value in the bytes. */
const FIRST_NODE = 2;

/** The bytes of a lead follow its field, length, line ends, mask for 32 bytes, likely successor and next in the chain. */
const LEAD_HEAD = 20;
const LONGEST_LEAD = 4096;

const ARRANGEMENTS: Readonly<Record<Arrangement, number>> = { lines: 0, values: 1, array: 2 };

interface Exports {
  nested(at: number, levels: number): number;
  shapeOf(node: number): number;
  scan(
    at: number,
    limit: number,
    inputEnd: number,
    arrangement: number,
    line: number,
    first: number,
    last: number,
    width: number,
    levels: number,
    longest: number,
  ): number;
}

/** Where a run of records may be taken. A record begins at `at`, on `line`. */
export interface RunRequest {
  readonly at: number;
  readonly line: number;
  /** No later record is taken that begins here or after. */
  readonly limit: number;
  /** Whether the input ends with the bytes. */
  readonly ended: boolean;
  readonly arrangement: Arrangement;
  readonly limits: { readonly nesting: number; readonly recordBytes: number };
}

/** One or more valid records, with only what the arrangement allows between them. */
export interface Run {
  readonly count: number;
  /** Where the last one ends, and on which line. */
  readonly end: number;
  readonly line: number;
  /** The sum of their lengths. */
  readonly length: number;
  /** The scanner has tried the next record, and leaves it to the general one. */
  readonly isNextLeft: boolean;
  /** The next record goes on past the end of the bytes. */
  readonly isNextCut: boolean;
  readonly seen: number;
}

/** One is enough for inputs that are read in turn. */
let spare: Workspace | undefined;

/**
 * The memory of the WebAssembly scanner: a copy of the bytes, a batch's cells, and the nodes of its nested values. The
 * scanner reads no key of a record. It compares the bytes before each value, its lead, with those that it has learnt.
 */
export class Workspace {
  readonly bytes: Buffer;
  readonly tags: Uint8Array;
  readonly bounds: Int32Array;
  readonly lines: Int32Array;
  /** By cell, the node of a NESTED one, or 0. */
  readonly roots: Int32Array;
  readonly nodeTags: Uint8Array;
  readonly nodeBounds: Int32Array;
  /** See nodes.ts. */
  readonly nodeLinks: Int32Array;
  /** How many bytes were loaded, or -1 where they do not fit. */
  private length = -1;
  private readonly memory: Buffer;
  private readonly state: Int32Array;
  private readonly tokens = new Tokens(0);
  private fieldOf: (key: string) => number = () => NO_FIELD;
  private leadsEnd = LEADS;

  private constructor(
    buffer: ArrayBuffer,
    private readonly exports: Exports,
  ) {
    this.memory = Buffer.from(buffer);
    this.bytes = Buffer.from(buffer, 0, EDGE_TABLE);
    this.state = new Int32Array(buffer, STATE, UNESCAPED_END + 1);
    this.tags = new Uint8Array(buffer, TAGS, MOST_CELLS).fill(ABSENT);
    this.bounds = new Int32Array(buffer, BOUNDS, 2 * MOST_CELLS);
    this.lines = new Int32Array(buffer, LINES, MOST_RECORDS);
    this.roots = new Int32Array(buffer, ROOTS, MOST_CELLS);
    this.nodeTags = new Uint8Array(buffer, NODE_TAGS, MOST_NODES);
    this.nodeBounds = new Int32Array(buffer, NODE_BOUNDS, 2 * MOST_NODES);
    this.nodeLinks = new Int32Array(buffer, NODE_LINKS, LINKS * MOST_NODES);
    this.memory.set(EDGES, EDGE_TABLE);
    for (const [place, byte] of SPLAT_BYTES.entries())
      this.memory.fill(byte, SPLATS + 16 * place, SPLATS + 16 * place + 16);
    this.tokens.attach(this.bytes);
  }

  /** A workspace whose cells are all ABSENT, or nothing where there is no WebAssembly. */
  static take(fieldOf: (key: string) => number): Workspace | undefined {
    const workspace = spare ?? Workspace.make();
    spare = undefined;
    workspace?.reset(fieldOf);
    return workspace;
  }

  private static make(): Workspace | undefined {
    const learn = (at: number, bucket: number): number => workspace?.learn(at, bucket) ?? 0;
    const made = instantiate(binary, SIZE, { learn }, unescapeModule);
    const workspace: Workspace | undefined = made && new Workspace(made.buffer, made.exports as Exports);
    return workspace;
  }

  /** Leaves it to the next taker. Its cells must be ABSENT again. */
  release(): void {
    spare = this;
  }

  private reset(fieldOf: (key: string) => number): void {
    this.fieldOf = fieldOf;
    this.length = -1;
    this.state[WIDEST] = 0;
    this.forgetNodes();
    this.memory.fill(0, BUCKETS, BUCKETS_END);
    this.leadsEnd = LEADS;
    // No UTF-8 has this byte.
    this.addLead(Buffer.of(0xff), CLOSING, 0, 0);
  }

  /** Copies the bytes that are to be scanned, and forgets the nodes of any before. Returns whether they fit. */
  load(bytes: Buffer, length: number): boolean {
    this.length = length + PADDING <= MOST_BYTES ? length : -1;
    if (this.length < 0) return false;
    bytes.copy(this.bytes, 0, 0, length);
    this.bytes.fill(0, length, length + PADDING);
    this.forgetNodes();
    return true;
  }

  /** The most keys that a scanned record has had. */
  get widest(): number {
    return this.state[WIDEST];
  }

  /** The number that the next node will have. */
  get nodes(): number {
    return this.state[NODES];
  }

  get isFull(): boolean {
    return this.nodes >= MOST_NODES / 2;
  }

  /** Makes the cells from `from` up to `to` ABSENT. */
  clearCells(from: number, to: number): void {
    this.tags.fill(ABSENT, from, to);
    this.bounds.fill(0, 2 * from, 2 * to);
    this.roots.fill(0, from, to);
  }

  forgetNodes(): void {
    this.state[NODES] = FIRST_NODE;
    this.state[UNESCAPED_END] = this.length + PADDING;
  }

  /**
   * Scans records into a batch's places from `first` up to `last`. Their lines count from `firstLine`. It may leave part of
   * a record in the place after the run.
   */
  scan(request: RunRequest, width: number, first: number, last: number, firstLine: number): Run | undefined {
    const { state, length } = this;
    const { at, line, limit, ended, arrangement, limits } = request;
    if (length < 0) return undefined;
    const next = this.exports.scan(
      at,
      Math.min(limit, length),
      ended ? length : -1,
      ARRANGEMENTS[arrangement],
      line - firstLine,
      first,
      last,
      width,
      Math.min(limits.nesting - 1, MOST_LEVELS),
      Math.min(limits.recordBytes, length),
    );
    if (next === first) return undefined;
    return {
      count: next - first,
      end: state[END],
      line: firstLine + state[LINE],
      length: state[TAKEN],
      isNextLeft: state[REACHED] > 0,
      isNextCut: !ended && state[REACHED] >= length,
      seen: state[SEEN],
    };
  }

  /** Adds the nodes of the array or object at `at`. Returns the first of them, or 0 where it needs the parser. */
  addNodes(at: number): number {
    const { nodes } = this;
    if (this.exports.nested(at, MOST_LEVELS) !== 0 && this.nodeLinks[LINKS * nodes + KEY] === 0) return nodes;
    this.state[NODES] = nodes;
    return 0;
  }

  /** A hash of 53 bits of the keys, lists and nulls of the NESTED cell that begins at `at`. Nothing where it needs the parser. */
  shapeOf(cell: number, at: number): number | undefined {
    const node = this.roots[cell] || this.addNodes(at);
    return node === 0 ? undefined : this.exports.shapeOf(node);
  }

  private learn(at: number, bucket: number): number {
    const { memory, bytes } = this;
    const gap = readGap(this.tokens, at, bytes[at] === OPEN_OBJECT);
    if (!gap || gap.length > LONGEST_LEAD || this.leadsEnd + 2 * LONGEST_LEAD > TAGS) return 0;
    const field = gap.key === undefined ? CLOSING : this.fieldOf(gap.key);
    if (field === NO_FIELD) return 0;
    const lead = this.addLead(bytes.subarray(at, at + gap.length), field, gap.lines, memory.readInt32LE(bucket));
    memory.writeInt32LE(lead, bucket);
    return lead;
  }

  private addLead(bytes: Buffer, field: number, lines: number, nextInChain: number): number {
    const { memory, leadsEnd: lead } = this;
    const { length } = bytes;
    const mask = length < 32 ? ~(-1 << length) : -1;
    new Int32Array(memory.buffer, lead).set([field, length | (lines << 16), mask, LEADS, nextInChain]);
    memory.set(bytes, lead + LEAD_HEAD);
    this.leadsEnd += LEAD_HEAD + 4 * Math.ceil(length / 4);
    return lead;
  }
}
