// The generated code that reads the nodes of nested JSON. It is written out, and not called, because V8 then knows the
// arrays and a key's bytes as constants.
import type { Code, Js } from "../../engine/emit/code";
import type { DecimalView } from "../../engine/emit/slot";
import { ESCAPED, FORM, NESTED, NUMBER, TEXT } from "../../formats/batch";
import type { NestedCells } from "../../formats/json/nested-cells";
import {
  AFTER,
  ARRAY,
  KEY,
  LAST,
  LINKS,
  MISSING,
  OBJECT,
  PREVIOUS,
  SCALE,
  SHORT_NUMBER,
  UNITS,
  UNKNOWN,
} from "../../formats/json/nodes";
import type { RecordCode } from "./record-code";

/** A longer key is looked up in the parsed value. */
const LONGEST_KEY = 256;

const made = new WeakMap<RecordCode, NodeCode>();

/** Each `node` must be a variable, as it is read more than once. */
export class NodeCode {
  /** The NestedCells, and the CellBytes of its nodes. */
  readonly nested: Js;
  readonly cells: Js;
  private readonly finders = new Map<string, Js>();

  private constructor(
    private readonly code: Code,
    nested: NestedCells,
  ) {
    this.nested = code.constant(nested, "nested");
    this.cells = code.constant(nested.cells, "nodes");
  }

  static of(record: RecordCode): NodeCode {
    const known = made.get(record) ?? new NodeCode(record.code, record.runtime.nestedCells());
    made.set(record, known);
    return known;
  }

  private link(node: Js, link: number): Js {
    return `${this.nested}.links[${LINKS} * ${node} + ${link}]`;
  }

  private tag(node: Js): Js {
    return `${this.cells}.tags[${node}]`;
  }

  /** The node of one of the batch's cells. */
  root(cell: Js): Js {
    return `(${this.nested}.roots[${cell}] || ${this.nested}.addRoot(${cell}))`;
  }

  /** The node of a member, MISSING, or UNKNOWN unless `object` is one. Nothing for a key that JSON writes with escapes. */
  member(object: Js, key: string): Js | undefined {
    if (JSON.stringify(key) !== `"${key}"` || key.length > LONGEST_KEY) return undefined;
    const finder = this.finders.get(key) ?? this.code.declare("member", this.finderOf(key));
    this.finders.set(key, finder);
    return `${finder}(${object})`;
  }

  /** It looks from the end, since of two members with one key the later counts. */
  private finderOf(key: string): Js {
    const spelling = Buffer.from(`${key}"`);
    const tests: Js[] = [];
    for (let offset = 0; offset < spelling.length; offset += 4) {
      const size = Math.min(4, spelling.length - offset);
      const word = `${this.cells}.words.getInt32(at + ${offset}, true)`;
      const wanted = spelling.readUIntLE(offset, size) | 0;
      tests.push(size === 4 ? `${word} === ${wanted}` : `(${word} & ${2 ** (8 * size) - 1}) === ${wanted}`);
    }
    return [
      "(object) => {",
      `if (${this.tag("object")} !== ${OBJECT}) return ${UNKNOWN};`,
      `for (let node = ${this.link("object", LAST)}; node !== 0; node = ${this.link("node", PREVIOUS)}) {`,
      `const at = ${this.link("node", KEY)};`,
      `if (${tests.join(" && ")}) return node;`,
      "}",
      `return ${MISSING};`,
      "}",
    ].join("\n");
  }

  /** A list's items are the nodes from `list + 1` up to this one, by `next`. It is 0 unless `list` is one. */
  endOfItems(list: Js): Js {
    return `${this.tag(list)} === ${ARRAY} ? ${this.link(list, AFTER)} : 0`;
  }

  next(item: Js): Js {
    return `((${this.tag(item)} & ${FORM}) === ${NESTED} ? ${this.link(item, AFTER)} : ${item} + 1)`;
  }

  /** Whether the node is a text whose bounds are those of its UTF-8. */
  isText(node: Js): Js {
    const form = `(${this.tag(node)} & ${FORM | ESCAPED})`;
    return `(${form} === ${TEXT} || (${form} === ${ESCAPED} && ${this.nested}.unescape(${node})))`;
  }

  /** Writes the code that reads a number into variables. Its units are NaN for all but one of up to 15 digits. */
  decimal(node: Js): DecimalView {
    const { code, cells } = this;
    const [units, scale] = [code.variable("units", "NaN"), code.variable("scale", "0")];
    const [short, long] = [`${this.tag(node)} === ${SHORT_NUMBER}`, `${this.tag(node)} === ${NUMBER}`];
    code.line(`if (${short}) { ${units} = ${this.link(node, UNITS)}; ${scale} = ${this.link(node, SCALE)}; }`);
    code.line(`else if (${long}) { ${units} = ${cells}.units(${node}, 0); ${scale} = ${cells}.scale; }`);
    return { units, scale };
  }
}
