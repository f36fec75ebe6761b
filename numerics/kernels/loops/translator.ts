// Turns a function into a kernel that works in stages, and keeps its variables in a frame between calls. The kernel
// returns when it wants an array, and now and then within a loop: the engine moves on to optimised code only at a call.
import { int, whileBelow } from "../wat.ts";
import { constant, type Scalar, whole } from "./arithmetic.ts";
import { addressIn, type ArrayValue, type ElementName, storeIn, type Value, type ValueType } from "./arrays.ts";
import { Expressions, type Surroundings } from "./expressions.ts";
import { getLocal, Locals, Scope, setLocal, type Variable } from "./scope.ts";
import type { Declaration, Loop, ParsedFunction, Statement } from "./syntax.ts";

/** A kernel takes the address of its frame, which has 8 bytes for each local, and returns the stage that is next. */
export interface Translation {
  readonly text: string;
  readonly localCount: number;
  readonly parameters: readonly Variable[];
  /** The parameters that it writes to, by number. */
  readonly written: ReadonlySet<number | undefined>;
  /** For the stages that start with a new array, its variable. The frame has its length. */
  readonly allocations: ReadonlyMap<number, Variable>;
  readonly results: ReadonlyMap<string, Variable>;
}

/** The constants and the helpers that a function may use. */
export type OuterNames = ReadonlyMap<string, number | ParsedFunction>;

export const FINISHED = -1;
const FRAME = 0, STAGE = 1, TURNS_LEFT = 2;
const TURNS_PER_CALL = 256;

class Translator implements Surroundings {
  readonly written = new Set<number | undefined>();
  readonly #expressions = new Expressions(this);
  readonly #stages: string[] = [""];
  readonly #allocations = new Map<number, Variable>();
  /** The variables that outlive a call of the kernel. */
  readonly #kept: Variable[] = [];
  readonly #constants = new Scope();
  scope = new Scope(this.#constants);
  /** What a branch to each enclosing label does, from the outermost in. Those of a stage come first. */
  #labels: string[] = ["return", "stage"];
  #results = new Map<string, Variable>();
  #isInHelper = false;

  constructor(readonly locals: Locals, readonly outer: OuterNames) {
    for (const [name, value] of outer) {
      if (typeof value === "number") this.#constants.names.set(name, { value: constant(value) });
    }
  }

  translate({ parameters: declared, body }: ParsedFunction, types: readonly ValueType[]): Translation {
    const { locals } = this, [, stage] = [FRAME, STAGE, TURNS_LEFT].map(() => locals.variable("i32"));
    const parameters = types.map((type, k) => locals.variable(type, k));
    declared.forEach(({ name }, k) => this.scope.names.set(name, parameters[k]));
    this.#addStages(body);
    const kept = [stage, ...parameters, ...this.#kept, ...this.#results.values()]
      .flatMap(({ local, value }) => "address" in value ? [local, local + 1] : [local]);
    const access = (verb: string, local: number): string =>
      `${locals.types[local]}.${verb} offset=${8 * local} ${getLocal(FRAME)}`;
    const stages = this.#stages.map((text, k) => `(if (i32.le_s ${getLocal(STAGE)} ${int(k)}) (then ${text}))`);
    const text = `(param i32) (result i32) (local ${locals.types.slice(1).join(" ")})
      ${kept.map((local) => setLocal(local, `(${access("load", local)})`)).join("")}
      ${setLocal(TURNS_LEFT, int(TURNS_PER_CALL))} (block ${stages.join("")} ${setLocal(STAGE, int(FINISHED))})
      ${kept.map((local) => `(${access("store", local)} ${getLocal(local)})`).join("")} ${getLocal(STAGE)}`;
    const { written } = this, localCount = locals.types.length;
    return { text, localCount, parameters, written, allocations: this.#allocations, results: this.#results };
  }

  allocate(element: ElementName, length: string, filling?: Scalar): ArrayValue {
    if (this.#labels.length > 2) throw new Error("it makes an array inside a loop, a branch or a helper");
    const variable = this.locals.variable(element), array = variable.value as ArrayValue;
    this.#kept.push(variable);
    this.#stages[this.#stages.length - 1] += setLocal(variable.local + 1, length) + this.#pause(this.#stages.length);
    this.#allocations.set(this.#stages.length, variable);
    const local = this.locals.add("i32"), index = whole(getLocal(local));
    const next = setLocal(local, `(i32.add ${index.text} ${int(1)})`);
    this.#stages.push(
      filling ? whileBelow(index.text, array.length, storeIn(array, addressIn(array, index), filling) + next) : "",
    );
    return array;
  }

  inline(callee: string, args: readonly Value[]): { text: string; result?: Value } {
    const helper = this.outer.get(callee), { scope } = this, results = this.#results, wasInHelper = this.#isInHelper;
    if (typeof helper !== "object") throw new Error(`${callee} is not among its outer names`);
    this.scope = new Scope(this.#constants), this.#results = new Map(), this.#isInHelper = true;
    const text = this.#within("return", () =>
      helper.parameters.map(({ name, position, member }) => {
        if (member) throw new Error(`the helper ${callee} takes an object`);
        return this.#bind(name, args[position]);
      }).join("") + this.#statement(helper.body));
    const result = this.#results.get("")?.value;
    this.scope = scope, this.#results = results, this.#isInHelper = wasInHelper;
    return { text: `(block ${text})`, result };
  }

  #addStages(statement: Statement): void {
    if (statement.kind === "block") {
      return this.#inNewScope(() => statement.statements.forEach((inner) => this.#addStages(inner)));
    }
    if (statement.kind === "loop") return void this.#stages.push(this.#loop(statement, true));
    // This may start a stage, so it comes first.
    const text = this.#statement(statement);
    this.#stages[this.#stages.length - 1] += text;
  }

  #pause(nextStage: number): string {
    return setLocal(STAGE, int(nextStage)) + this.#branch("return");
  }

  #branch(label: string): string {
    return `(br ${this.#labels.length - 1 - this.#labels.lastIndexOf(label)})`;
  }

  #within(label: string, translate: () => string): string {
    this.#labels.push(label);
    const text = translate();
    this.#labels.pop();
    return text;
  }

  #inNewScope<Result>(translate: () => Result): Result {
    this.scope = new Scope(this.scope);
    const result = translate();
    this.scope = this.scope.outer!;
    return result;
  }

  #bind(name: string, value: Value): string {
    const variable = this.locals.variable(value.type, "address" in value ? value.parameter : undefined);
    if (this.#labels.length === 2) this.#kept.push(variable);
    this.scope.names.set(name, variable);
    return this.locals.assign(variable, value);
  }

  #declaration({ kind, name, value: expression }: Declaration): string {
    const value = this.#expressions.value(expression);
    if (kind === "let" || "address" in value || value.constant === undefined) return this.#bind(name, value);
    this.scope.names.set(name, { value });
    return "";
  }

  #statement(statement: Statement): string {
    switch (statement.kind) {
      case "const":
      case "let":
        return this.#declaration(statement);
      case "effect":
        return this.#expressions.effect(statement.expression);
      case "block":
        return this.#inNewScope(() => statement.statements.map((inner) => this.#statement(inner)).join(""));
      case "loop":
        return this.#loop(statement, false);
      case "break":
      case "continue":
        return this.#branch(statement.kind);
      case "if": {
        const { test, then, otherwise } = statement;
        const branch = (body: Statement): string => this.#within("if", () => this.#statement(body));
        const rest = (): string => otherwise ? `(else ${branch(otherwise)})` : "";
        return `(if ${this.#expressions.condition(test)} (then ${branch(then)}) ${rest()})`;
      }
      case "return":
        return statement.results.map(([key, expression]) => {
          const value = this.#expressions.value(expression);
          if (!this.#results.has(key)) this.#results.set(key, this.locals.variable(value.type));
          return this.locals.assign(this.#results.get(key)!, value);
        }).join("") + (this.#isInHelper ? this.#branch("return") : this.#pause(FINISHED));
    }
  }

  #loop({ test, update, body }: Loop, isStage: boolean): string {
    const turn = (): string => {
      const countDown = `(i32.eqz (local.tee ${TURNS_LEFT} (i32.sub ${getLocal(TURNS_LEFT)} ${int(1)})))`;
      return (isStage ? `(if ${countDown} (then ${this.#within("if", () => this.#pause(this.#stages.length))}))` : "") +
        (test ? `(br_if 1 (i32.eqz ${this.#expressions.condition(test)}))` : "") +
        `(block ${this.#within("continue", () => this.#statement(body))})` +
        (update ? this.#expressions.effect(update) : "");
    };
    return `(block (loop ${this.#within("break", () => this.#within("again", turn))} (br 0)))`;
  }
}

/** The kernel of a function for arguments of some types, one for each of its parameters. */
export function translate(
  parsed: ParsedFunction,
  types: readonly ValueType[],
  outer: OuterNames,
): Translation {
  for (const fractional = new Set<number>();;) {
    const known = fractional.size;
    const translation = new Translator(new Locals(fractional), outer).translate(parsed, types);
    if (fractional.size === known) return translation;
  }
}
