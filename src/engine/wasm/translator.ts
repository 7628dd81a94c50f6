import type { Label } from "./assembler";
import { viewTwin } from "./data-twins";
import { constant, giveUp, type Operand, SMALL, STOP, type Twin } from "./operand";
import { binary, negative } from "./operators";
import { ofKnownValue } from "./pure-calls";
import type { Assignment, Expression, FunctionSyntax, Statement } from "./syntax";
import type { Variables } from "./variables";
import type { WasmCode } from "./wasm-code";

/** What a name outside the function stands for, if that is known. */
export type Environment = (name: string) => Operand | undefined;

/** Where `break` and `continue` lead. A loop's or a switch's own `break` has the label "". */
interface Exits {
  readonly breaks: ReadonlyMap<string, Label>;
  readonly nextRound?: Label;
}

type ExpressionOf<Kind extends Expression["kind"]> = Extract<Expression, { kind: Kind }>;
type StatementOf<Kind extends Statement["kind"]> = Extract<Statement, { kind: Kind }>;

function withBreak(exits: Exits, name: string, end: Label): Exits {
  return { ...exits, breaks: new Map(exits.breaks).set(name, end) };
}

function isLogic(expression: Expression): expression is ExpressionOf<"binary"> {
  return expression.kind === "binary" && (expression.operator === "&&" || expression.operator === "||");
}

/** Writes the WebAssembly for a function's statements and expressions, in the order in which JavaScript runs them. */
export class Translator {
  private readonly variableNames: ReadonlySet<string>;

  constructor(
    private readonly code: WasmCode,
    private readonly variables: Variables,
    private readonly syntax: FunctionSyntax,
    private readonly environment: Environment,
  ) {
    this.variableNames = new Set(syntax.variables);
  }

  body(): void {
    this.statement(this.syntax.body, { breaks: new Map() });
  }

  private statement(statement: Statement, exits: Exits): void {
    const { code } = this;
    switch (statement.kind) {
      case "expression":
        code.statement(() => this.perform(statement.expression));
        break;
      case "block":
        for (const each of statement.body) this.statement(each, exits);
        break;
      case "if": {
        const { test, body, otherwise } = statement;
        const [first, second] = [body, otherwise].map((each) => () => each && this.statement(each, exits));
        code.statement(() => this.either(test, first, second));
        break;
      }
      case "for":
        code.statement(() => this.loop(statement, exits));
        break;
      case "switch":
        code.statement(() => this.switch(statement, exits));
        break;
      case "labelled":
        code.block((end) => this.statement(statement.body, withBreak(exits, statement.label, end)));
        break;
      case "break":
        code.jump(exits.breaks.get(statement.label ?? "") ?? giveUp());
        break;
      case "continue":
        code.jump((statement.label === undefined && exits.nextRound) || giveUp());
        break;
      case "throw":
        giveUp();
    }
  }

  private either(test: Expression, whenTrue: () => void, otherwise: () => void): void {
    const { code } = this;
    code.block((end) => {
      code.block((isFalse) => {
        this.jumpWhere(test, false, isFalse);
        whenTrue();
        code.jump(end);
      });
      otherwise();
    });
  }

  private loop({ head: [start, test, step], body }: StatementOf<"for">, exits: Exits): void {
    const { code } = this;
    this.perform(start);
    code.block((end) =>
      code.loop(() => {
        this.jumpWhere(test, false, end);
        code.block((nextRound) => this.statement(body, { ...withBreak(exits, "", end), nextRound }));
        this.perform(step);
      }),
    );
  }

  private switch({ subject, cases }: StatementOf<"switch">, exits: Exits): void {
    const { code } = this;
    const value = this.value(subject);
    code.block((end) => {
      for (const { test, body } of cases) {
        code.block((nextCase) => {
          this.jumpOn(binary(code, "===", value, this.value(test)), false, nextCase);
          this.statement(body, withBreak(exits, "", end));
          // The emitters let no case fall into the next.
          giveUp();
        });
      }
    });
  }

  /** Jumps to the label where the condition has that outcome. A condition that is no boolean gives up. */
  private jumpWhere(condition: Expression, outcome: boolean, label: Label): void {
    if (condition.kind === "unary" && condition.operator === "!") this.jumpWhere(condition.operand, !outcome, label);
    else if (!isLogic(condition)) this.jumpOn(this.value(condition), outcome, label);
    else if ((condition.operator === "||") === outcome) {
      this.jumpWhere(condition.left, outcome, label);
      this.jumpWhere(condition.right, outcome, label);
    } else {
      this.code.block((isSettled) => {
        this.jumpWhere(condition.left, !outcome, isSettled);
        this.jumpWhere(condition.right, outcome, label);
      });
    }
  }

  private jumpOn(condition: Operand, outcome: boolean, label: Label): void {
    const { code } = this;
    const boolean = code.convert(condition, "boolean");
    if (typeof boolean !== "number") code.jumpIf(code.compute("boolean", outcome ? [] : "i32.eqz", boolean), label);
    else if (boolean === Number(outcome)) code.jump(label);
  }

  /** An expression whose value is not used. */
  private perform(expression: Expression): void {
    if (expression.kind !== "assignment" || expression.target.kind !== "member" || expression.operator !== "+")
      return void this.value(expression);
    const { target, value } = expression;
    const twin = this.twinOf(this.value(target.object));
    (twin.add ?? giveUp())(this.value(target.key), this.value(value));
  }

  private value(expression: Expression): Operand {
    switch (expression.kind) {
      case "literal":
        return constant(expression.value);
      case "name":
        return this.named(expression.name);
      case "member":
        return (this.twinOf(this.value(expression.object)).read ?? giveUp())(this.value(expression.key));
      case "call": {
        const call = this.twinOf(this.value(expression.callee)).call ?? giveUp();
        return call(...expression.args.map((argument) => this.value(argument)));
      }
      case "unary":
        return this.unary(expression);
      case "binary":
        return this.binary(expression);
      case "choice":
        return this.choice(expression);
      case "assignment":
        return this.assignment(expression);
      case "allocation":
        return giveUp();
    }
  }

  private named(name: string): Operand {
    if (this.variableNames.has(name)) return this.variables.read(name);
    const outer = this.environment(name);
    const local = this.syntax.parameters.indexOf(name);
    return outer ?? (local < 0 ? giveUp() : { kind: "int", local, size: SMALL });
  }

  private twinOf(operand: Operand): Twin {
    if (operand.kind === "view") return viewTwin(this.code, { ...operand, kind: "int", size: SMALL });
    if (operand.kind !== "constant") return giveUp();
    // Most records would need this helper, so it is not worth going on.
    if (!operand.twin) throw STOP.abandoned;
    return operand.twin;
  }

  private unary(expression: ExpressionOf<"unary">): Operand {
    if (expression.operator === "!") return this.truthOf(expression);
    const operand = this.value(expression.operand);
    if (expression.operator === "-") return negative(this.code, operand);
    return ofKnownValue(this.code, (value) => typeof value, [operand]);
  }

  private binary(expression: ExpressionOf<"binary">): Operand {
    const { operator, left, right } = expression;
    if (isLogic(expression)) return this.truthOf(expression);
    if (operator !== ",") return binary(this.code, operator, this.value(left), this.value(right));
    this.perform(left);
    return this.value(right);
  }

  private truthOf(condition: Expression): Operand {
    const { code } = this;
    const truth = code.temporary("boolean");
    this.either(
      condition,
      () => code.set(truth, 1),
      () => code.set(truth, 0),
    );
    return truth;
  }

  /** The two branches meet in a variable, which the expression itself stands for. */
  private choice(choice: ExpressionOf<"choice">): Operand {
    const { variables } = this;
    const [whenTrue, otherwise] = choice.branches.map((branch) => () => variables.write(choice, this.value(branch)));
    this.either(choice.test, whenTrue, otherwise);
    return variables.read(choice);
  }

  private assignment({ target, operator, value, givesOldValue }: Assignment): Operand {
    if (target.kind === "member" && operator === "") {
      const write = this.twinOf(this.value(target.object)).write ?? giveUp();
      const [key, written] = [this.value(target.key), this.value(value)];
      write(key, written);
      return written;
    }
    if (target.kind !== "name" || !this.variableNames.has(target.name)) return giveUp();
    const old = operator === "" ? undefined : this.variables.read(target.name);
    const result = old ? binary(this.code, operator, old, this.value(value)) : this.value(value);
    this.variables.write(target.name, result);
    return old && givesOldValue ? old : result;
  }
}
