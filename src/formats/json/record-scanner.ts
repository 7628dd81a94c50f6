import { ABSENT, type Batch, FORM, type LateMember, type Malformed, TEXT } from "../batch";
import { QUOTE, SPACE } from "../bytes/ascii";
import type { ReadLog } from "../read-log";
import type { FieldMap } from "./field-map";
import { CLOSING, Gaps } from "./gaps";
import { compactJson, type Member, readMembers } from "./members";
import { NonFiniteCells } from "./non-finite";
import type { RecordSink } from "./record-finder";
import { BROKEN, plainEnd, type Tokens } from "./tokens";
import { JSON_TRAITS } from "./traits";
import {
  MOST_CELLS,
  MOST_RECORDS,
  NESTED_PADDING,
  type Run,
  type RunRequest,
  TELLING_EDGE,
  TELLING_ESCAPE,
  Workspace,
} from "./workspace";

const NO_BYTES = Buffer.alloc(0);

/** Splits records into the cells of a batch: runs of them in WebAssembly, and the others one by one. */
export class RecordScanner implements RecordSink {
  private readonly gaps: Gaps;
  private readonly width: number;
  private readonly bounds: Int32Array;
  private readonly tags: Uint8Array;
  private readonly lines: Int32Array;
  private readonly malformed = new Map<number, Malformed>();
  private readonly late = new Map<number, readonly LateMember[]>();
  private readonly nonFinite = new NonFiniteCells();
  private readonly workspace: Workspace | undefined;
  /** How many records a batch holds. */
  private readonly room: number;
  /** Those that were last loaded: the workspace's copy, if it has one. */
  private bytes: Buffer = NO_BYTES;
  private count = 0;
  private firstLine = 0;
  /** The last record scanned has a key without a cell, or two keys for one cell. */
  private irregular = false;
  /** As a run's `seen`, for the whole batch. */
  private seen = 0;

  constructor(
    private readonly map: FieldMap,
    private readonly maxKeys: number,
    /** It may be changed between batches. */
    public log: ReadLog,
    mostRecords: number = MOST_RECORDS,
  ) {
    const fieldOf = (key: string): number => map.fieldOf(key);
    const width = map.fields.length;
    const room = Math.max(1, Math.min(mostRecords, Math.floor(MOST_CELLS / width)));
    const workspace = width <= MOST_CELLS ? Workspace.take(fieldOf) : undefined;
    this.gaps = new Gaps(fieldOf);
    this.width = width;
    this.room = room;
    this.workspace = workspace;
    this.lines = workspace?.lines ?? new Int32Array(room);
    this.bounds = workspace?.bounds ?? new Int32Array(2 * width * room);
    this.tags = workspace?.tags ?? new Uint8Array(width * room).fill(ABSENT);
  }

  /** Call once its last batch is no longer needed. Its memory then serves the next scanner. */
  close(): void {
    this.clear();
    this.workspace?.release();
  }

  load(bytes: Buffer, length: number): void {
    const { workspace } = this;
    this.bytes = workspace?.load(bytes, length) ? workspace.bytes : bytes;
  }

  isFull(): boolean {
    return this.count === this.room || this.workspace?.isFull === true;
  }

  scan(tokens: Tokens, record: number): number {
    const { gaps, bounds, tags } = this;
    const { bytes, view } = tokens;
    const row = this.count * this.width;
    let gap = gaps.opening;
    let at = record;
    let lines = 0;
    this.irregular = tokens.metNonFinite = tokens.metPadding = false;
    for (;;) {
      if (gap.next.standsAt(view, at)) gap = gap.next;
      else {
        const next = gaps.after(gap, tokens, at);
        if (next === undefined) break;
        gap = next;
      }
      at = (at + gap.length) | 0;
      lines = (lines + gap.lines) | 0;
      const { field } = gap;
      if (field === CLOSING) {
        tokens.lines += lines;
        return at;
      }
      let start = (at + 1) | 0;
      let end = bytes[at] === QUOTE ? plainEnd(view, start) : at;
      let tag = TEXT;
      if (bytes[end] === QUOTE) at = (end + 1) | 0;
      else {
        start = bytes[at] <= SPACE ? tokens.space(at) : at;
        at = tokens.value(start, 1);
        if (at === BROKEN) break;
        tag = tokens.tag;
        const quotes = (tag & FORM) === TEXT ? 1 : 0;
        start += quotes;
        end = at - quotes;
      }
      const cell = (row + field) | 0;
      if (field >= 0 && tags[cell] === ABSENT) {
        tags[cell] = tag;
        bounds[cell << 1] = start;
        bounds[(cell << 1) | 1] = end;
      } else this.irregular = true;
    }
    tokens.lines += lines;
    return BROKEN;
  }

  scanRun(request: RunRequest, most: number = MOST_RECORDS): Run | undefined {
    const { workspace, count, room } = this;
    if (!workspace) return undefined;
    if (count === 0) this.firstLine = request.line;
    const run = workspace.scan(request, this.width, count, Math.min(room, count + most), this.firstLine);
    if (run) {
      this.count += run.count;
      this.seen |= run.seen;
    }
    this.discard();
    return run;
  }

  accept(tokens: Tokens, start: number, end: number, line: number): void {
    const reason = this.irregular ? this.place(tokens, start, line) : undefined;
    this.seen |= TELLING_EDGE | TELLING_ESCAPE | (tokens.metPadding ? NESTED_PADDING : 0);
    if (reason === undefined && tokens.metNonFinite) this.replaceNonFinite(tokens.bytes, line);
    if (reason === undefined) this.add(line);
    else this.reject({ reason, text: tokens.bytes.toString("utf8", start, end) }, line);
  }

  reject(malformed: Malformed, line: number): void {
    this.discard();
    this.malformed.set(this.count, malformed);
    this.add(line);
  }

  discard(): void {
    this.clearCells(this.count, this.count + 1);
  }

  private replaceNonFinite(bytes: Buffer, line: number): void {
    const { nonFinite, count, width } = this;
    nonFinite.metInfinity = false;
    nonFinite.collect(bytes, this.bounds, this.tags, count * width, (count + 1) * width);
    const late = this.late.get(count)?.map(({ key, json }) => ({ key, json: nonFinite.withNulls(json) }));
    if (late) this.late.set(count, late);
    if (nonFinite.metInfinity) this.log.note({ kind: "infinity", line });
  }

  private add(line: number): void {
    if (this.count === 0) this.firstLine = line;
    this.lines[this.count++] = line - this.firstLine;
  }

  private clearCells(from: number, to: number): void {
    const { workspace, width } = this;
    if (workspace) workspace.clearCells(from * width, to * width);
    else {
      this.tags.fill(ABSENT, from * width, to * width);
      this.bounds.fill(0, 2 * from * width, 2 * to * width);
    }
  }

  /** Fills the cells of an irregular record, or says why that cannot be done. */
  private place(tokens: Tokens, record: number, line: number): string | undefined {
    const { bytes, lines } = tokens;
    const all: Member[] = [];
    readMembers(tokens, this.gaps, record, all);
    tokens.lines = lines;
    // As in JSON.parse, the last of a key's values counts.
    const members = new Map(all.map((member) => [member.key, member]));
    if (members.size > this.maxKeys) return tooManyKeys(members.size, this.maxKeys);
    const repeat = members.size < all.length ? all.find((member) => members.get(member.key) !== member) : undefined;
    if (repeat) this.log.note({ kind: "repeated-key", line, text: repeat.key });
    const late: LateMember[] = [];
    const spellings = new Map<number, string>();
    for (const member of members.values()) {
      const { key, field, tag } = member;
      const name = this.map.headings.get(field) ?? key;
      if (field < 0 || (key !== name && members.has(name))) {
        late.push({ key, json: compactJson(bytes, member) });
        continue;
      }
      if (spellings.has(field))
        return `Both \`${spellings.get(field)}\` and \`${key}\` could be the column \`${name}\``;
      spellings.set(field, key);
      const cell = this.count * this.width + field;
      const quotes = (tag & FORM) === TEXT ? 1 : 0;
      this.tags[cell] = tag;
      this.bounds[2 * cell] = member.start + quotes;
      this.bounds[2 * cell + 1] = member.end - quotes;
    }
    if (late.length > 0) this.late.set(this.count, late);
    return undefined;
  }

  /** The records so far, if there are any. They lie before `end` in the bytes that were loaded. Call it once, and then `clear`. */
  batch(end: number): Batch | undefined {
    const { count, width, bounds, tags, firstLine, lines, malformed, late, log, seen, workspace } = this;
    if (count === 0) return undefined;
    const { bytes, length } = this.nonFinite.placeAfter(this.bytes, end, bounds);
    return {
      traits: JSON_TRAITS,
      log,
      bytes,
      length,
      count,
      width,
      bounds,
      tags,
      firstLine,
      lines,
      hasPlainEdges: (seen & (TELLING_EDGE | TELLING_ESCAPE)) === 0,
      hasPlainText: seen === 0,
      hasNestedPadding: (seen & NESTED_PADDING) !== 0,
      workspace,
      malformed,
      late,
    };
  }

  /** Forgets the records so far. */
  clear(): void {
    this.clearCells(0, this.count + 1);
    this.count = this.seen = 0;
    this.workspace?.forgetNodes();
    // Clearing a Map gives it a new table, even where it was empty.
    if (this.malformed.size > 0) this.malformed.clear();
    if (this.late.size > 0) this.late.clear();
  }
}

export function tooManyKeys(count: number, limit: number): string {
  return `The record has ${count} keys, more than the ${limit} that \`limits.columns\` allows`;
}
