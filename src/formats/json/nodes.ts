// The scanner makes a node of each array and object in a record, and of each value within, in the order of their bytes.
// A node has a tag and bounds, as a cell has, and four links.
import { NESTED, NON_ASCII, NUMBER, SPECIAL } from "../batch";

/** In place of a node, where only the parsed value can say what is there. Its tag is FAULTY. */
export const UNKNOWN = 0;
/** In place of a node, for a key that an object lacks or a position that a list lacks. Its tag is ABSENT. */
export const MISSING = 1;

// Tags. The highest bit is one that no cell has.
export const OBJECT = NESTED | SPECIAL | NON_ASCII;
export const ARRAY = OBJECT | 128;
/** One of up to eight characters after its sign, without an exponent. */
export const SHORT_NUMBER = NUMBER | 128;

export const LINKS = 4;
/** Where a member's key begins, after its quote. The key has no escapes. An array's item has its position here, from 1. */
export const KEY = 0;
/** The item or member before it, or 0. */
export const PREVIOUS = 1;
/** Of an array or object: its last item or member, or 0; and the node after all that lie within it. */
export const [LAST, AFTER] = [2, 3];
/** Of a SHORT_NUMBER. */
export const [UNITS, SCALE] = [2, 3];
