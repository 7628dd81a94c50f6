import type { Span } from "../diagnostics/source";

/**
 * An error met while evaluating one record. It is no `Error`, because a stack trace for each bad record would cost
 * more than the record does.
 */
export class Fault {
  /** Filled in by the generated code, which knows which expression was running. */
  span: Span | undefined = undefined;

  constructor(
    readonly code: string,
    readonly message: string,
    /** The message for where the record's values may not be shown. Without it, only the code and the place are given. */
    readonly withoutValues?: string,
  ) {}
}

/** The code of a failure that the rule itself asked for. */
export const ASSERTION_FAILED = "assertion-failed";

/**
 * In a pipeline this makes a bad record. In the library it is null for FEEL and a RuleError for the other dialects,
 * except that the codes `limit` and `assertion-failed` are a RuleError in all of them.
 */
export function fail(code: string, message: string, withoutValues?: string): never {
  throw new Fault(code, message, withoutValues);
}

export function orThrow<Result>(result: Result | Fault): Result {
  if (result instanceof Fault) throw result;
  return result;
}

/** An error that may yet turn out not to matter. Passing a limit always matters. */
export function setAside(error: unknown): Fault {
  if (!(error instanceof Fault) || error.code === "limit") throw error;
  return error;
}
