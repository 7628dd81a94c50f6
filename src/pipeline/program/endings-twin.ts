import {
  type Computed,
  constant,
  constantOf,
  giveUp,
  type Operand,
  objectTwin,
  type Twin,
} from "../../engine/wasm/operand";
import type { WasmCode } from "../../engine/wasm/wasm-code";
import { DeclaredCells } from "../../formats/declared-cells";
import { Fault } from "../../values/fault";
import { type Endings, WHOLE_RECORD } from "./endings";
import type { FaultSite } from "./plan";

/**
 * Endings in translated code, which can reject a whole record for an `assert` or for a bad cell. That is the last that
 * happens to a record, and the original is told once the record can no longer give up.
 */
export class EndingsTwin {
  /** For each place in the code that rejects: its Fault, or the column that holds it by then. */
  private readonly causes: (Fault | DeclaredCells)[] = [];
  private readonly record: Computed;
  private readonly site: Computed;
  /** The place among the causes, from 1. It is 0 for a record that is not bad. */
  private readonly cause: Computed;

  constructor(
    private readonly code: WasmCode,
    private readonly endings: Endings,
    private readonly sites: readonly FaultSite[],
  ) {
    [this.record, this.site, this.cause] = [code.variable("small"), code.variable("small"), code.variable("small")];
    const reject = (record: number, site: number, cause: number): number => {
      const holder = this.causes[cause - 1];
      endings.reject(record, sites[site], holder instanceof Fault ? holder : holder.fault, WHOLE_RECORD, undefined);
      return 0;
    };
    code.atFinish(() =>
      code.block((end) => {
        code.jumpIf(code.compute("boolean", "i32.eqz", this.cause), end);
        code.callBack(reject, ["int", "int", "int"], "small", this.record, this.site, this.cause);
      }),
    );
  }

  twinOf(value: unknown): Twin | undefined {
    // A site is held as its place in the list.
    if (value === this.sites) return { read: (place) => place };
    return value === this.endings ? objectTwin({ methods: { reject: (...args) => this.reject(...args) } }) : undefined;
  }

  private reject(...[record, site, fault, part]: Operand[]): Operand {
    const { code } = this;
    const cause = constantOf(fault);
    if (!(cause instanceof Fault || cause instanceof DeclaredCells) || constantOf(part) !== WHOLE_RECORD) giveUp();
    code.set(this.record, record);
    code.set(this.site, site);
    code.set(this.cause, this.causes.push(cause));
    return constant(undefined);
  }
}
