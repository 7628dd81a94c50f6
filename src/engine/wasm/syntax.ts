// Parses the JavaScript that the emitters write. It knows only the forms that can be translated, or that stand beside them.

export type Expression =
  | { readonly kind: "literal"; readonly value: unknown }
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "member"; readonly object: Expression; readonly key: Expression }
  | { readonly kind: "call"; readonly callee: Expression; readonly args: readonly Expression[] }
  | { readonly kind: "unary"; readonly operator: string; readonly operand: Expression }
  | { readonly kind: "binary"; readonly operator: string; readonly left: Expression; readonly right: Expression }
  | { readonly kind: "choice"; readonly test: Expression; readonly branches: readonly [Expression, Expression] }
  | Assignment
  /** It makes an object, an array or a function. */
  | { readonly kind: "allocation" };

/** `x++` is an assignment with the operator `+` that gives the old value. A plain one has the operator "". */
export interface Assignment {
  readonly kind: "assignment";
  readonly target: Expression;
  readonly operator: string;
  readonly value: Expression;
  readonly givesOldValue?: true;
}

export interface Case {
  readonly test: Expression;
  readonly body: Statement;
}

export type Statement =
  | { readonly kind: "expression"; readonly expression: Expression }
  | { readonly kind: "block"; readonly body: readonly Statement[] }
  | { readonly kind: "if"; readonly test: Expression; readonly body: Statement; readonly otherwise?: Statement }
  | { readonly kind: "for"; readonly head: readonly Expression[]; readonly body: Statement }
  | { readonly kind: "switch"; readonly subject: Expression; readonly cases: readonly Case[] }
  | { readonly kind: "labelled"; readonly label: string; readonly body: Statement }
  | { readonly kind: "break" | "continue"; readonly label?: string }
  | { readonly kind: "throw" };

export interface FunctionSyntax {
  readonly parameters: readonly string[];
  readonly variables: readonly string[];
  readonly body: Statement;
}

const TOKEN =
  /[A-Za-z_$][\w$]*|0x[\da-f]+|\d[\d.]*(?:e[+-]?\d+)?|"[^"\\]*(?:\\.[^"\\]*)*"|[=!]==|>>>|\?\?=?|&&|\|\||\+\+|--|<<|>>|[-+*&|<>]=|\S/g;

/** From the loosest to the tightest. */
const BINARY_LEVELS = ["?? ||", "&&", "|", "^", "&", "=== !==", "< <= > >=", "<< >> >>>", "+ -", "* / %"];
const PRECEDENCE = new Map(
  BINARY_LEVELS.flatMap((operators, level) => operators.split(" ").map((operator) => [operator, level + 1] as const)),
);
const ASSIGNMENTS = new Set(["=", "+=", "-=", "*=", "&=", "|=", "??="]);
const WORDS = new Map(
  Object.entries({ undefined, null: null, true: true, false: false, NaN: Number.NaN, Infinity: Infinity }),
);
const ONE: Expression = { kind: "literal", value: 1 };
const ALLOCATION: Expression = { kind: "allocation" };

class UnknownSyntax extends Error {}

class Parser {
  private readonly tokens: readonly string[];
  private at = 0;
  private readonly variables: string[] = [];

  constructor(source: string) {
    this.tokens = source.match(TOKEN) ?? [];
  }

  wholeFunction(): FunctionSyntax {
    this.expect("function");
    this.expect("(");
    const parameters = this.list(")", () => this.next());
    return { parameters, body: this.statement(), variables: this.variables };
  }

  private next(): string {
    if (this.at === this.tokens.length) throw new UnknownSyntax();
    return this.tokens[this.at++];
  }

  private takes(token: string): boolean {
    if (this.tokens[this.at] !== token) return false;
    this.at++;
    return true;
  }

  private expect(token: string): void {
    if (!this.takes(token)) throw new UnknownSyntax();
  }

  private list<Item>(closing: string, item: () => Item): Item[] {
    const items: Item[] = [];
    while (!this.takes(closing)) {
      if (items.length > 0) this.expect(",");
      items.push(item());
    }
    return items;
  }

  /** Passes over what stands between a bracket, which has been taken, and its partner. */
  private skipBracketed(): void {
    for (let depth = 1; depth > 0; ) {
      const token = this.next();
      if ("([{".includes(token)) depth++;
      else if (")]}".includes(token)) depth--;
    }
  }

  private skipGroups(...openings: string[]): void {
    for (const opening of openings) {
      this.expect(opening);
      this.skipBracketed();
    }
  }

  private statement(): Statement {
    const token = this.next();
    switch (token) {
      case "{":
        return this.block();
      case "var":
        return { kind: "block", body: this.list(";", () => this.declaration()) };
      case "if": {
        const [test, body] = [this.parenthesised(), this.statement()];
        return { kind: "if", test, body, otherwise: this.takes("else") ? this.statement() : undefined };
      }
      case "for":
        this.expect("(");
        return { kind: "for", head: [";", ";", ")"].map((end) => this.expressionBefore(end)), body: this.statement() };
      case "switch":
        return { kind: "switch", subject: this.parenthesised(), cases: this.cases() };
      case "try": {
        // Translated code gives up where JavaScript would throw, so it never gets to a catch block.
        const body = this.statement();
        this.expect("catch");
        this.skipGroups("(", "{");
        return body;
      }
      case "break":
      case "continue":
        return { kind: token, label: this.list(";", () => this.next())[0] };
      case "throw":
        this.expressionBefore(";");
        return { kind: "throw" };
      default:
        if (this.takes(":")) return { kind: "labelled", label: token, body: this.statement() };
        this.at--;
        return { kind: "expression", expression: this.expressionBefore(";") };
    }
  }

  private block(): Statement {
    const body: Statement[] = [];
    while (!this.takes("}")) body.push(this.statement());
    return { kind: "block", body };
  }

  private declaration(): Statement {
    this.variables.push(this.tokens[this.at]);
    const expression = this.assignment();
    return expression.kind === "name" ? { kind: "block", body: [] } : { kind: "expression", expression };
  }

  private cases(): Case[] {
    const cases: Case[] = [];
    for (this.expect("{"); !this.takes("}"); ) {
      this.expect("case");
      cases.push({ test: this.expressionBefore(":"), body: this.statement() });
    }
    return cases;
  }

  private parenthesised(): Expression {
    this.expect("(");
    return this.expressionBefore(")");
  }

  private expressionBefore(end: string): Expression {
    let left = this.assignment();
    while (this.takes(",")) left = { kind: "binary", operator: ",", left, right: this.assignment() };
    this.expect(end);
    return left;
  }

  private assignment(): Expression {
    const left = this.binary(1);
    if (ASSIGNMENTS.has(this.tokens[this.at]))
      return { kind: "assignment", target: left, operator: this.next().slice(0, -1), value: this.assignment() };
    if (!this.takes("?")) return left;
    return { kind: "choice", test: left, branches: [this.expressionBefore(":"), this.assignment()] };
  }

  private binary(loosest: number): Expression {
    for (let left = this.unary(); ; ) {
      const level = PRECEDENCE.get(this.tokens[this.at]) ?? 0;
      if (level < loosest) return left;
      left = { kind: "binary", operator: this.next(), left, right: this.binary(level + 1) };
    }
  }

  private unary(): Expression {
    const token = this.next();
    if (token === "!" || token === "-" || token === "typeof")
      return { kind: "unary", operator: token, operand: this.unary() };
    if (token !== "new") return this.suffixes(this.primary(token));
    this.unary();
    return ALLOCATION;
  }

  private suffixes(start: Expression): Expression {
    for (let object = start; ; ) {
      const token = this.tokens[this.at++];
      if (token === ".") object = { kind: "member", object, key: { kind: "literal", value: this.next() } };
      else if (token === "[") object = { kind: "member", object, key: this.expressionBefore("]") };
      else if (token === "(") object = { kind: "call", callee: object, args: this.list(")", () => this.assignment()) };
      else if (token === "++" || token === "--")
        return { kind: "assignment", target: object, operator: token[0], value: ONE, givesOldValue: true };
      else {
        this.at--;
        return object;
      }
    }
  }

  private primary(token: string): Expression {
    if (token === "(") return this.expressionBefore(")");
    if (token === "[" || token === "{") this.skipBracketed();
    else if (token === "function") this.skipGroups("(", "{");
    else if (WORDS.has(token)) return { kind: "literal", value: WORDS.get(token) };
    else if (token[0] === '"') return { kind: "literal", value: JSON.parse(token) };
    else if (/^\d/.test(token)) return { kind: "literal", value: Number(token) };
    else if (/^[\w$]/.test(token)) return { kind: "name", name: token };
    else throw new UnknownSyntax();
    return ALLOCATION;
  }
}

/** Undefined where the function has a form that this parser does not know. */
export function parseFunction(source: string): FunctionSyntax | undefined {
  try {
    return new Parser(source).wholeFunction();
  } catch (error) {
    if (error instanceof UnknownSyntax) return undefined;
    throw error;
  }
}
