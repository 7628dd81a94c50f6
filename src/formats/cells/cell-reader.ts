import { excerpt } from "../../diagnostics/wording";
import { Fault, orThrow } from "../../values/fault";
import { parseJsonText } from "../../values/json/parse";
import type { Value } from "../../values/value";
import type { CellReader, DeclaredColumn, InputOptions } from "../input";
import type { Spelling } from "../spelling";
import { parseBoolean } from "./boolean-text";
import { isMissing } from "./missing";
import { numberGuesses, numberReader } from "./number-reader";
import { datePattern, dateTimeBytes, temporalGuesses, temporalReader } from "./temporal-reader";

function readBoolean(text: string): boolean | Fault {
  return parseBoolean(text) ?? new Fault("type", `${excerpt(text)} is not a boolean`);
}

/** The text of a JSON array or object is that value, as CSV output writes it. Other text stands for itself. */
function readAny(text: string): Value {
  if (text[0] !== "[" && text[0] !== "{") return text;
  try {
    return parseJsonText(text);
  } catch (error) {
    if (error instanceof SyntaxError) return text;
    throw error;
  }
}

/** The reader of a column whose spelling is known. */
export function readerFor(column: DeclaredColumn, spelling: Spelling, options: InputOptions): CellReader {
  const { nulls } = options;
  const typed = (read: (text: string) => Value | Fault): CellReader => {
    const tryRead = (cell: string): Value | Fault => {
      const text = cell.trim();
      return isMissing(text, nulls) ? null : read(text);
    };
    return { read: (cell) => orThrow(tryRead(cell)), tryRead };
  };
  // A missing value such as -999 or 9999-12-31 must not be read from the bytes as a real one.
  const direct = !nulls?.some((text) => /\d/.test(text));
  const { type } = column;
  switch (type) {
    case "string":
      return { read: (text) => (text === "" || nulls?.includes(text) ? null : text), verbatim: !nulls?.some(Boolean) };
    case "any":
      return { read: (text) => (text === "" || nulls?.includes(text) ? null : readAny(text)) };
    case "boolean": {
      const { read } = typed(readBoolean);
      // Comparing with the usual two words costs far less than trimming a cell and looking it up.
      return { read: nulls ? read : (cell) => cell === "true" || (cell !== "false" && read(cell)) };
    }
    case "integer":
    case "number": {
      const point = direct ? (spelling.point?.charCodeAt(0) ?? 0) : undefined;
      return {
        ...typed(numberReader(type, spelling.point, options)),
        noteGuesses: numberGuesses(spelling),
        point,
        groupsDigits: Boolean(point) && !spelling.isPointAssumed,
        nulls,
      };
    }
    case "date":
      return {
        ...typed(temporalReader(type, column, spelling)),
        noteGuesses: temporalGuesses(column),
        datePattern: direct ? datePattern(column, spelling) : undefined,
        fromBytes: direct && column.format !== undefined ? dateTimeBytes(column, spelling) : undefined,
      };
    case "time":
    case "datetime":
      return {
        ...typed(temporalReader(type, column, spelling)),
        noteGuesses: temporalGuesses(column),
        fromBytes: direct && type === "datetime" ? dateTimeBytes(column, spelling) : undefined,
      };
  }
}
