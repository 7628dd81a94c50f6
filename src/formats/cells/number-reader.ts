import { excerpt } from "../../diagnostics/wording";
import type { Decimal } from "../../values/decimal";
import { Fault } from "../../values/fault";
import { type CellReader, type Origin, optionName } from "../input";
import type { Point, Spelling } from "../spelling";
import { noteNumberGuesses, noteThousands } from "./number-guesses";
import { parseNumber } from "./number-text";

function notANumber(text: string): Fault {
  return new Fault("type", `${excerpt(text)} is not a number`);
}

function readWithPoint(text: string, point: Point, option: string): Decimal | Fault {
  const value = parseNumber(text, point);
  if (value) return value;
  if (!parseNumber(text, point === "." ? "," : ".")) return notANumber(text);
  const message = `${excerpt(text)} is not a number with the decimal separator "${point}"`;
  return new Fault("type", `${message}, which this column has (${option} sets it)`);
}

function readBeyondDoubt(text: string, option: string): Decimal | Fault {
  const [dot, comma] = [parseNumber(text, "."), parseNumber(text, ",")];
  if (dot && comma && dot.compare(comma) !== 0) {
    return new Fault("ambiguous", `${excerpt(text)} could be ${dot} or ${comma}: set ${option}`);
  }
  return dot ?? comma ?? notANumber(text);
}

/** Reads trimmed text that is not a missing value. */
export function numberReader(
  type: "number" | "integer",
  point: Point | undefined,
  origin: Origin,
): (text: string) => Decimal | Fault {
  const option = optionName(origin, "decimalSeparator");
  return (text) => {
    const value = point ? readWithPoint(text, point, option) : readBeyondDoubt(text, option);
    if (value instanceof Fault) return value;
    // Or else 100% would be 1, in a column where 99% is an error.
    return type === "number" || (value.isInteger() && !text.endsWith("%"))
      ? value
      : new Fault("type", `${excerpt(text)} is not an integer`);
  };
}

export function numberGuesses({ point, isPointAssumed }: Spelling): CellReader["noteGuesses"] {
  if (!point || !isPointAssumed) return noteNumberGuesses;
  return (text, note) => {
    noteNumberGuesses(text, note);
    noteThousands(text, point, note);
  };
}
