// Operators from a precedence table, read in linear time.

import type { Span } from "../diagnostics/source";
import { P, type Parser, type Reply } from "./parsimmon";
import {
  AN_OPERATOR,
  attempt,
  attemptAs,
  attemptDeeper,
  currentProgress,
  matched,
  missed,
  skipSpace,
  spanOf,
  tooDeep,
} from "./syntax";

/** One level of a precedence table. Each parser reads an operator and gives the function that builds its tree. */
export type Level<T> =
  | { readonly left: Parser<(left: T, right: T, span: Span) => T> }
  | { readonly right: Parser<(left: T, right: T, span: Span) => T> }
  | { readonly prefix: Parser<(operand: T, span: Span) => T> }
  | { readonly postfix: Parser<(operand: T, span: Span) => T> }
  /** Any number of operands in one node, so that a long chain makes no deep tree. */
  | { readonly joined: Parser<unknown>; readonly build: (operands: T[], span: Span) => T };

/** Operators that each take the result of the one before. Later stages recurse over the tree that they make. */
const LONGEST_CHAIN = 1000;

function grow(offset: number): void {
  if (++currentProgress().height > LONGEST_CHAIN)
    tooDeep(offset, `The expression chains more than ${LONGEST_CHAIN} operators`);
}

/**
 * Each enclosing expression gets its turn at a suffix that failed, and a suffix such as `(…)` holds expressions. So
 * that the parse stays linear, one that failed after going deeper is not tried at that place again.
 */
function attemptSuffix<T>(suffix: Parser<T>, text: string, offset: number): Reply<T> {
  if (currentProgress().deadEnds.get(offset)?.includes(suffix)) return missed(offset);
  const before = currentProgress().descents;
  const reply = attemptAs(AN_OPERATOR, suffix, text, offset);
  if (!reply.status && currentProgress().descents > before) {
    currentProgress().deadEnds.set(offset, [...(currentProgress().deadEnds.get(offset) ?? []), suffix]);
  }
  return reply;
}

function atCloser(text: string, offset: number): boolean {
  const { closers } = currentProgress().notation;
  // At the end of the text there is no character, and every string includes the empty one.
  return closers?.includes(text.charAt(skipSpace(text, offset))) ?? false;
}

/** An expression from a precedence table, loosest level first. A prefix operator may stand before any operand. */
export function operators<T>(operand: Parser<T>, levels: readonly Level<T>[]): Parser<T> {
  const fromRank = Array.from(
    { length: levels.length + 1 },
    (_, rank) =>
      (text: string, offset: number): Reply<T> =>
        climb(text, offset, rank),
  );

  function first(text: string, offset: number, loosest: number): Reply<T> {
    const start = skipSpace(text, offset);
    for (let rank = 0; rank < levels.length; rank++) {
      const level = levels[rank];
      if (!("prefix" in level)) continue;
      const sign = attemptAs(undefined, level.prefix, text, offset);
      if (!sign.status) continue;
      const inner = attemptDeeper(fromRank[Math.max(rank, loosest)], text, sign.index);
      return inner.status ? matched(inner.index, sign.value(inner.value, spanOf(start, inner.index))) : inner;
    }
    return attempt(operand, text, offset);
  }

  /** `left`, which began at `start`, with the operator of this rank that follows it. Undefined where none does. */
  function extend(text: string, start: number, left: T, end: number, rank: number): Reply<T> | undefined {
    const level = levels[rank];
    if ("prefix" in level) return undefined;
    if ("postfix" in level) {
      const sign = attemptSuffix(level.postfix, text, end);
      return sign.status ? matched(sign.index, sign.value(left, spanOf(start, sign.index))) : undefined;
    }
    if ("joined" in level) {
      const operands = [left];
      let at = end;
      for (let sign = attemptAs(AN_OPERATOR, level.joined, text, at); sign.status; ) {
        const next = climb(text, sign.index, rank + 1);
        if (!next.status) return next;
        operands.push(next.value);
        at = next.index;
        sign = attemptAs(AN_OPERATOR, level.joined, text, at);
      }
      return at === end ? undefined : matched(at, level.build(operands, spanOf(start, at)));
    }
    const sign = attemptAs(AN_OPERATOR, "left" in level ? level.left : level.right, text, end);
    if (!sign.status) return undefined;
    const right = "left" in level ? climb(text, sign.index, rank + 1) : attemptDeeper(fromRank[rank], text, sign.index);
    return right.status ? matched(right.index, sign.value(left, right.value, spanOf(start, right.index))) : right;
  }

  function climb(text: string, offset: number, loosest: number): Reply<T> {
    const start = skipSpace(text, offset);
    const beside = currentProgress().height;
    currentProgress().height = 0;
    let reply = first(text, offset, loosest);
    for (let rank = levels.length - 1; reply.status && rank >= loosest; rank--) {
      if (rank === levels.length - 1 && atCloser(text, reply.index)) break;
      const longer: Reply<T> | undefined = extend(text, start, reply.value, reply.index, rank);
      if (!longer) continue;
      grow(reply.index);
      reply = longer;
      rank = levels.length;
    }
    currentProgress().height = Math.max(beside, currentProgress().height);
    return reply;
  }

  return P((text, offset) => attemptDeeper(fromRank[0], text, offset));
}
