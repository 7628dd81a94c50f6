// The batch, as translated code reads it.

import type { Label } from "../../engine/wasm/assembler";
import { viewTwin } from "../../engine/wasm/data-twins";
import { KNOWN_UNDEFINED } from "../../engine/wasm/known-values";
import {
  type Computed,
  constant,
  constantOf,
  giveUp,
  type Method,
  type Operand,
  objectTwin,
  type Twin,
  twinned,
} from "../../engine/wasm/operand";
import { attempted } from "../../engine/wasm/pure-calls";
import { rememberedByText } from "../../engine/wasm/remembered-texts";
import type { Argument, Routine, WasmCode } from "../../engine/wasm/wasm-code";
import {
  ABSENT,
  BATCH_MEMORY,
  type BatchMemory,
  ESCAPED,
  FALSE,
  FORM,
  NESTED,
  NULL,
  NUMBER,
  SPECIAL,
  TEMPORAL,
  TRUE,
} from "../batch";
import { POINT } from "../bytes/ascii";
import jsonModule from "../bytes/json-escapes.wat";
import type { CellBytes } from "../cell-bytes";
import { CODE_DIGITS } from "../cells/number-guesses";
import { BAD_CELL, DeclaredCells } from "../declared-cells";
import { valueOfEmptyCell } from "../declared-value";
import type { DateTimeBytes, FoundColumn } from "../input";
import module from "./cell-twins.wat";
import { readDay, spellingTwin } from "./clock-twins";

const UNITS: Routine = { module, name: "units", takes: ["int", "int", "int", "int"], gives: ["number", "small"] };
const UNESCAPE: Routine = { module: jsonModule, name: "unescape", takes: ["int", "int", "int"], gives: ["small"] };
const COMPACT: Routine = { ...UNESCAPE, name: "compact" };

const LONGEST_REWRITTEN = 2048;
const NO_POINT = -1;
const WORDS = [
  [ABSENT, null],
  [NULL, null],
  [FALSE, false],
  [TRUE, true],
] as const;

/**
 * The twins of CellBytes and of the readers of declared columns. The batch lies in their memory, with its bytes
 * first, so that the bounds of a cell are addresses as they are.
 */
export class CellTwins {
  private readonly bounds: number;
  private readonly tags: number;
  private readonly spare: number;
  private offer: BatchMemory | undefined;
  private readonly scale: Computed;

  constructor(
    private readonly code: WasmCode,
    readonly cells: CellBytes,
    private readonly columns: readonly FoundColumn[],
  ) {
    if (code.memory.reserve(BATCH_MEMORY.bytes) !== 0) throw new Error("The batch must come first in memory");
    this.bounds = code.memory.reserve(8 * BATCH_MEMORY.cells);
    this.tags = code.memory.reserve(BATCH_MEMORY.cells);
    this.spare = code.memory.reserve(BATCH_MEMORY.spareBytes);
    this.scale = code.variable("small");
  }

  /**
   * Copies the batch into memory, unless its reader has made it there. Returns false where translated code cannot take
   * that batch.
   */
  load(): boolean {
    const { bytes, length, bounds, tags, count, width, late, offerMemory } = this.cells.batch;
    const [memory, cells] = [this.code.memory.bytes, count * width];
    if (length > BATCH_MEMORY.bytes || cells > BATCH_MEMORY.cells || late.size > 0) return false;
    if (bytes.buffer === memory.buffer) return true;
    this.offer ??= { memory: this.code.memory.shared, bounds: this.bounds, tags: this.tags, spare: this.spare };
    offerMemory?.(this.offer);
    memory.set(bytes.subarray(0, length));
    memory.set(new Uint8Array(bounds.buffer, bounds.byteOffset, 8 * cells), this.bounds);
    memory.set(tags.subarray(0, cells), this.tags);
    return true;
  }

  startOf(cell: Argument): Computed {
    return this.code.compute("small", "i32.load", this.code.address(this.bounds, cell, 8));
  }

  endOf(cell: Argument): Computed {
    return this.code.compute("small", "i32.load", this.code.address(this.bounds + 4, cell, 8));
  }

  tagOf(cell: Argument): Computed {
    return this.code.compute("small", "i32.load8_u", this.code.address(this.tags, cell));
  }

  /** Where the UTF-8 of a text from JSON begins and ends. It jumps to `declined` where its escapes cannot be resolved. */
  unescaped(cell: Argument, isEscaped: Computed, declined: Label): [start: Computed, end: Computed] {
    return this.rewritten(UNESCAPE, cell, isEscaped, declined);
  }

  /** Where a cell begins and ends once it has no white space between its tokens. */
  compacted(cell: Argument, declined: Label): [start: Computed, end: Computed] {
    const isSpaced = this.code.compute(
      "boolean",
      ["i32.and", "i32.eq"],
      NESTED | SPECIAL,
      this.tagOf(cell),
      FORM | SPECIAL,
    );
    return this.rewritten(COMPACT, cell, isSpaced, declined);
  }

  private rewritten(routine: Routine, cell: Argument, isNeeded: Computed, declined: Label): [Computed, Computed] {
    const { code } = this;
    const [start, end, room] = [this.startOf(cell), this.endOf(cell), code.memory.reserve(LONGEST_REWRITTEN)];
    code.block((done) => {
      code.jumpIf(code.compute("boolean", "i32.eqz", isNeeded), done);
      code.jumpIf(code.compute("boolean", ["i32.sub", "i32.lt_u"], LONGEST_REWRITTEN, end, start), declined);
      code.set(end, code.callRoutine(routine, start, end, room)[0]);
      code.jumpIf(code.compute("boolean", "i32.lt_s", end, 0), declined);
      code.set(start, room);
    });
    return [start, end];
  }

  twinOf(value: unknown): Twin | undefined {
    if (value === this.cells) return this.cellsTwin();
    if (value instanceof DeclaredCells) return this.columnTwin(value);
    const isSpelling = this.columns.some(({ reader }) => reader.fromBytes === value);
    return isSpelling ? spellingTwin(this.code, value as DateTimeBytes) : undefined;
  }

  private cellsTwin(): Twin {
    const { code, cells, scale } = this;
    const groupedUnits = (cell: number, point: number): number => cells.groupedUnits(cell, point);
    const methods: Record<string, Method> = {
      units: (cell, point) => this.units(cell, constantOf<number>(point) || NO_POINT, POINT),
      wholeUnits: (cell) => this.units(cell, NO_POINT, NO_POINT),
      groupedUnits(cell, point) {
        const units = code.callBack(groupedUnits, ["int", "int"], "number", cell, point);
        code.set(
          scale,
          code.callBack(() => cells.scale, [], "small"),
        );
        return units;
      },
      value: (cell) => this.wordOf(this.tagOf(cell)),
      days: (cell, ...layout) => readDay(code, this.startOf(cell), this.endOf(cell), layout.map(constantOf<number>)),
    };
    const noLateMembers = objectTwin({ properties: { size: () => constant(0) } });
    const properties: Record<string, () => Operand> = {
      scale: () => code.compute("small", [], scale),
      words: () => twinned(viewTwin(code, 0)),
      bounds: () =>
        twinned({ read: (index) => code.compute("small", "i32.load", code.address(this.bounds, index, 4)) }),
      tags: () => twinned({ read: (cell) => this.tagOf(cell) }),
      batch: () => twinned(objectTwin({ properties: { late: () => twinned(noLateMembers) } })),
    };
    return objectTwin({ methods, properties });
  }

  private units(cell: Operand, textPoint: number, numberPoint: number): Operand {
    const { code } = this;
    const point =
      textPoint === numberPoint
        ? textPoint
        : code.compute(
            "int",
            "select",
            numberPoint,
            textPoint,
            code.compute("boolean", "i32.eq", this.tagOf(cell), NUMBER),
          );
    const [units, scale] = code.callRoutine(UNITS, this.startOf(cell), this.endOf(cell), point, CODE_DIGITS);
    code.set(this.scale, scale);
    return units;
  }

  /** The value of a cell with this tag, where that is true, false or null, or the cell is absent. */
  private wordOf(tag: Operand): Operand {
    const { code } = this;
    const value = code.temporary("known");
    code.block((end) => {
      for (const [form, word] of WORDS) {
        code.set(value, constant(word));
        code.jumpIf(code.compute("boolean", "i32.eq", tag, form), end);
      }
      giveUp();
    });
    return value;
  }

  /** Its `fault` stands for the column itself, which is asked for it once the record has ended. */
  private columnTwin(column: DeclaredCells): Twin {
    return objectTwin({
      methods: { read: (cell) => this.declaredValue(column, cell) },
      properties: { fault: () => constant(column) },
    });
  }

  /** Takes a cell that is empty, null or absent, any boolean, and a bad cell. */
  private declaredValue(column: DeclaredCells, cell: Operand): Operand {
    const { code } = this;
    const { found } = column;
    const [value, ofEmpty] = [code.temporary("known"), valueOfEmptyCell(found)];
    code.block((end) => {
      code.block((isOther) => {
        if (found.field >= 0) {
          code.block((isEmpty) => {
            code.jumpIf(code.compute("boolean", "i32.eq", this.startOf(cell), this.endOf(cell)), isEmpty);
            for (const form of [NULL, ABSENT])
              code.jumpIf(code.compute("boolean", ["i32.and", "i32.eq"], form, this.tagOf(cell), FORM), isEmpty);
            if (found.column.type !== "boolean") code.jump(isOther);
            code.set(value, this.boolean(found, cell, isOther));
            code.jump(end);
          });
        }
        if (ofEmpty === undefined) return;
        code.set(value, constant(ofEmpty));
        code.jump(end);
      });
      const unlessBad = (at: number): number => attempted(() => (column.read(at) === BAD_CELL ? 0 : -1));
      code.unlessNegative(code.callBack(unlessBad, ["int"], "small", cell));
      code.set(value, constant(BAD_CELL));
    });
    return value;
  }

  /** A column of booleans has few spellings, and its reader is asked once for each. Other cells go to `isOther`. */
  private boolean(found: FoundColumn, cell: Operand, isOther: Label): Operand {
    const { code } = this;
    // The forms up to FALSE are all read as their text.
    code.giveUpIf(code.compute("boolean", ["i32.and", "i32.lt_u"], FALSE, this.tagOf(cell), FORM | ESCAPED | TEMPORAL));
    const read = (_: DataView, start: number, end: number): number => {
      const text = code.memory.bytes.toString("utf8", start, end);
      const number = attempted(() => code.known.numberOf(found.reader.read(text) ?? valueOfEmptyCell(found)));
      return Math.max(number, KNOWN_UNDEFINED);
    };
    const number = rememberedByText(code, read)(twinned(viewTwin(code, 0)), this.startOf(cell), this.endOf(cell));
    code.jumpIf(code.compute("boolean", "i32.eq", number, KNOWN_UNDEFINED), isOther);
    return { kind: "known", local: number.local };
  }
}
