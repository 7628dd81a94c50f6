// The generated code that reads the nodes of nested JSON. It is written out, and not called: V8 then knows the arrays and
// a key's bytes as constants.
import type { Code, Js } from "../../engine/emit/code";
import type { DecimalView } from "../../engine/emit/slot";
import { ESCAPED, FALSE, FORM, NESTED, NUMBER, TEXT } from "../../formats/batch";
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

/** Nodes are given and returned as variables. */
export class NodeCode {
  /** The NestedCells, and the CellBytes of its nodes. */
  readonly nested: Js;
  readonly cells: Js;

  private readonly code: Code;

  constructor({ code, runtime }: RecordCode) {
    const nested = runtime.nestedCells();
    this.code = code;
    this.nested = code.constant(nested, "nested");
    this.cells = code.constant(nested.cells, "nodes");
  }

  private link(node: Js, link: number): Js {
    return `${this.nested}.links[${LINKS} * ${node} + ${link}]`;
  }

  private tag(node: Js): Js {
    return `${this.cells}.tags[${node}]`;
  }

  /** The node of one of the batch's cells. */
  root(cell: Js): Js {
    const node = this.code.variable("root", `${this.nested}.roots[${cell}]`);
    this.code.line(`if (${node} === ${UNKNOWN}) ${node} = ${this.nested}.addRoot(${cell});`);
    return node;
  }

  /** Whether a key can be looked up among the bytes, where it has no escapes. */
  static canFind(key: string): boolean {
    return JSON.stringify(key) === `"${key}"` && key.length <= LONGEST_KEY;
  }

  /** The last node within `parent` for which `test` holds, or MISSING. It is UNKNOWN unless `parent` has the tag. */
  private search(parent: Js, tag: number, test: (node: Js) => Js): Js {
    const { code } = this;
    const node = code.variable("node", String(UNKNOWN));
    code.block(`if (${this.tag(parent)} === ${tag})`, () => {
      const head = `${node} = ${this.link(parent, LAST)}; ${node} !== 0; ${node} = ${this.link(node, PREVIOUS)}`;
      code.block(`for (${head})`, () => code.line(`if (${test(node)}) break;`));
      code.line(`if (${node} === 0) ${node} = ${MISSING};`);
    });
    return node;
  }

  /** Of two members with one key, the later counts. */
  member(object: Js, key: string): Js {
    const spelling = Buffer.from(`${key}"`);
    return this.search(object, OBJECT, (node) => {
      const at = this.code.variable("key", this.link(node, KEY));
      const tests: Js[] = [];
      for (let offset = 0; offset < spelling.length; offset += 4) {
        const size = Math.min(4, spelling.length - offset);
        const word = `${this.cells}.words.getInt32(${offset === 0 ? at : `${at} + ${offset}`}, true)`;
        const wanted = spelling.readUIntLE(offset, size) | 0;
        tests.push(size === 4 ? `${word} === ${wanted}` : `(${word} & ${2 ** (8 * size) - 1}) === ${wanted}`);
      }
      return tests.join(" && ");
    });
  }

  /** The item at a position from 1. */
  item(list: Js, position: Js): Js {
    return this.search(list, ARRAY, (node) => `${this.link(node, KEY)} === ${position}`);
  }

  /** An expression for the number of a list's items, or -1. */
  count(list: Js): Js {
    return `(${this.tag(list)} === ${ARRAY} ? ${this.link(this.link(list, LAST), KEY)} : -1)`;
  }

  /** An expression for whether the node is something that no dialect takes for null, as one does an empty list. */
  isPresent(node: Js): Js {
    const isFilledList = `${this.tag(node)} === ${ARRAY} && ${this.link(node, LAST)} !== 0`;
    const tag = this.code.variable("tag", this.tag(`${isFilledList} ? ${node} + 1 : ${node}`));
    return `((${tag} & ${FORM}) <= ${FALSE} || ${tag} === ${OBJECT})`;
  }

  /** An expression for where a list ends. Its items are the nodes from `list + 1` up to this one, by `next`. It is 0 unless `list` is one. */
  endOfItems(list: Js): Js {
    return `${this.tag(list)} === ${ARRAY} ? ${this.link(list, AFTER)} : 0`;
  }

  next(item: Js): Js {
    return `((${this.tag(item)} & ${FORM}) === ${NESTED} ? ${this.link(item, AFTER)} : ${item} + 1)`;
  }

  /** Whether the node is a text whose bounds are those of its UTF-8. */
  isText(node: Js): Js {
    return `((${this.tag(node)} & ${FORM | ESCAPED}) === ${TEXT})`;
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
