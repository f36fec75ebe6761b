// The part of JavaScript that a compiled loop may use.

/** An operator, a call such as "Math.abs" or ".fill", or one of "[]", ".length", "?:", "x++" and "x--". */
export interface Operation {
  readonly kind: "operation";
  readonly operator: string;
  readonly operands: readonly Expression[];
}

export type Expression =
  | { readonly kind: "number"; readonly value: number }
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "call"; readonly callee: string; readonly operands: readonly Expression[] }
  | { readonly kind: "new"; readonly element: string; readonly length: Expression }
  | Operation;

export interface Declaration {
  readonly kind: "const" | "let";
  readonly name: string;
  readonly value: Expression;
}

/** A `for` or a `while`, after its declarations. */
export interface Loop {
  readonly kind: "loop";
  readonly test?: Expression;
  readonly update?: Expression;
  readonly body: Statement;
}

export type Statement =
  | Declaration
  | Loop
  | { readonly kind: "block"; readonly statements: readonly Statement[] }
  | { readonly kind: "effect"; readonly expression: Expression }
  | { readonly kind: "if"; readonly test: Expression; readonly then: Statement; readonly otherwise?: Statement }
  | { readonly kind: "break" | "continue" }
  /** The members of an object, or one value under the key "". */
  | { readonly kind: "return"; readonly results: readonly (readonly [key: string, value: Expression])[] };

/** A name for an argument, or for a member of it. */
export interface Parameter {
  readonly name: string;
  readonly position: number;
  readonly member?: string;
}

export interface ParsedFunction {
  readonly parameters: readonly Parameter[];
  readonly body: Statement;
}
