import { int } from "../wat.ts";
import { binary, commonType, constant, converted, type Scalar, unary, whole, wholeText } from "./arithmetic.ts";
import { addressIn, type ArrayValue, type ElementName, elementNamed, loadFrom, storeIn, type Value } from "./arrays.ts";
import { asArray, asScalar, getLocal, type Locals, type Scope, setLocal } from "./scope.ts";
import type { Expression, Operation } from "./syntax.ts";

const ASSIGNMENTS = new Set(["=", "+=", "-=", "*=", "/=", "|=", "&=", "^=", "x++", "x--"]);

/** What an expression needs of the statements round it. */
export interface Surroundings {
  readonly locals: Locals;
  readonly scope: Scope;
  /** The parameters that are written to. */
  readonly written: Set<number | undefined>;
  /** The text of a call, and its result if it has one. */
  inline(callee: string, args: readonly Value[]): { text: string; result?: Value };
  /** A new array, of zeros or of a constant. */
  allocate(element: ElementName, length: string, filling?: Scalar): ArrayValue;
}

const after = (effect: string, { type, text }: Scalar): Scalar => (
  { type, text: `(block (result ${type}) ${effect} ${text})` }
);

/** Translates expressions. */
export class Expressions {
  constructor(readonly around: Surroundings) {}

  #spare = (type: Scalar["type"]): string => String(this.around.locals.add(type));

  number(expression: Expression): Scalar {
    return asScalar(this.value(expression));
  }

  condition(expression: Expression): string {
    return wholeText(this.number(expression));
  }

  value(expression: Expression): Value {
    switch (expression.kind) {
      case "number":
        return constant(expression.value);
      case "name":
        return this.around.scope.find(expression.name).value;
      case "new":
        return this.around.allocate(elementNamed(expression.element), this.condition(expression.length));
      case "call": {
        if (expression.callee === "Number") return this.number(expression.operands[0]);
        const { text, result } = this.#call(expression.callee, expression.operands);
        if (!result) throw new Error(`${expression.callee} returns nothing`);
        return after(text, asScalar(result));
      }
      case "operation":
        return this.#operation(expression);
    }
  }

  /** The text of an expression whose value is not wanted. */
  effect(expression: Expression): string {
    if (expression.kind === "call") return this.#call(expression.callee, expression.operands).text;
    if (expression.kind !== "operation") return `(drop ${this.number(expression).text})`;
    const { operator, operands: [a, b, c] } = expression;
    if (ASSIGNMENTS.has(operator)) return this.#assignment(expression, false).text;
    if (operator === ",") return this.effect(a) + this.effect(b);
    if (operator === "&&") return `(if ${this.condition(a)} (then ${this.effect(b)}))`;
    if (operator === "||") return `(if ${this.condition(a)} (then) (else ${this.effect(b)}))`;
    if (operator === "?:") return `(if ${this.condition(a)} (then ${this.effect(b)}) (else ${this.effect(c)}))`;
    return `(drop ${this.number(expression).text})`;
  }

  #call(callee: string, operands: readonly Expression[]): ReturnType<Surroundings["inline"]> {
    return this.around.inline(callee, operands.map((operand) => this.value(operand)));
  }

  #operation(expression: Operation): Value {
    const { operator, operands } = expression, a = operands[0], b = operands[1];
    switch (operator) {
      case "[]": {
        const array = asArray(this.value(a));
        return loadFrom(array, addressIn(array, this.number(b)));
      }
      case ".length":
        return whole(asArray(this.value(a)).length);
      case ".subarray": {
        const array = asArray(this.value(a)), first = this.number(b);
        const length = `(i32.sub ${operands[2] ? this.condition(operands[2]) : array.length} ${first.text})`;
        return { ...array, address: addressIn(array, first), length };
      }
      case ".fill":
        if (a.kind !== "new" || operands.length !== 2) throw new Error("it can only fill the whole of a new array");
        return this.around.allocate(elementNamed(a.element), this.condition(a.length), this.number(b));
      case ",":
        return after(this.effect(a), this.number(b));
      case "&&":
        return whole(`(if (result i32) ${this.condition(a)} (then ${this.condition(b)}) (else ${int(0)}))`);
      case "||":
        return whole(`(if (result i32) ${this.condition(a)} (then ${int(1)}) (else ${this.condition(b)}))`);
      case "?:": {
        const test = this.condition(a), yes = this.number(b), no = this.number(operands[2]), type = commonType(yes, no);
        return {
          type,
          text: `(if (result ${type}) ${test} (then ${converted(yes, type)}) (else ${converted(no, type)}))`,
        };
      }
    }
    if (ASSIGNMENTS.has(operator)) return this.#assignment(expression, true);
    let value = this.number(a);
    for (let k = 1; k < operands.length; k++) value = binary(operator, value, this.number(operands[k]), this.#spare);
    return b ? value : unary(operator, value);
  }

  #assignment({ operator, operands: [target, source] }: Operation, isWanted: boolean): Scalar {
    const { locals } = this.around,
      isPostfix = source === undefined,
      { first, old, write } = this.#place(target, operator !== "=" || isWanted);
    const given = isPostfix ? constant(1) : this.number(source);
    const changed = (from: Scalar): Scalar =>
      operator === "=" ? given : binary(operator[isPostfix ? 1 : 0], from, given, this.#spare);
    if (!isWanted) return { type: old.type, text: first + write(changed(old)) };
    const result = isPostfix ? old : changed(old), kept = locals.variable(result.type), value = asScalar(kept.value);
    return after(first + locals.assign(kept, result) + write(isPostfix ? changed(value) : value), value);
  }

  /** What is assigned to: the text that finds it, its old value, and how to change that. */
  #place(target: Expression, isFoundFirst: boolean): { first: string; old: Scalar; write(value: Scalar): string } {
    const { locals, scope, written } = this.around;
    if (target.kind === "name") {
      const variable = scope.find(target.name);
      if (variable.local === undefined) throw new Error(`"${target.name}" is a constant`);
      return { first: "", old: asScalar(variable.value), write: (value) => locals.assign(variable, value) };
    }
    if (target.kind !== "operation" || target.operator !== "[]") throw new Error("it assigns to what is not a place");
    const array = asArray(this.value(target.operands[0])), found = addressIn(array, this.number(target.operands[1]));
    const local = isFoundFirst ? locals.add("i32") : undefined, address = local ? getLocal(local) : found;
    written.add(array.parameter);
    return {
      first: local ? setLocal(local, found) : "",
      old: loadFrom(array, address),
      write: (value) => storeIn(array, address, value),
    };
  }
}
