import type { Expression, Parameter, ParsedFunction, Statement } from "./syntax.ts";

const COMMENT = /\/\/.*|\/\*[^]*?\*\//g;
const TOKEN =
  /0x[\da-f]+|(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|[\w$]+|[=!]==|=>|>>>|\+\+|--|\*\*|&&|\|\||<<|>>|[-+*/|&^<>]=|\S/gi;
/** The binary operators, from the loosest to the tightest. */
const LEVELS = [",", "= += -= *= /= |= &= ^=", "?", "||", "&&", "|", "^", "&", "=== !==", "< > <= >="]
  .concat("<< >> >>>", "+ -", "* / %", "**");
const LEVEL_OF = new Map(LEVELS.flatMap((row, level) => row.split(" ").map((sign) => [sign, level])));
const ASSIGNMENT = LEVEL_OF.get("=")!;

const operation = (operator: string, ...operands: Expression[]): Expression => (
  { kind: "operation", operator, operands }
);

class Parser {
  readonly #tokens: readonly string[];
  #at = 0;

  constructor(source: string) {
    this.#tokens = source.replace(COMMENT, " ").match(TOKEN)!;
  }

  function(): ParsedFunction {
    if (this.#take("function") && this.#tokens[this.#at] !== "(") this.#at++;
    this.#expect("(");
    const parameters = this.#list(")", (position): Parameter[] => {
      if (!this.#take("{")) return [{ name: this.#next(), position }];
      return this.#list("}", () => {
        const member = this.#next();
        return { name: this.#take(":") ? this.#next() : member, position, member };
      });
    }).flat();
    this.#take("=>");
    return { parameters, body: this.#tokens[this.#at] === "{" ? this.#statement() : this.#return() };
  }

  #next(): string {
    if (this.#at === this.#tokens.length) throw new Error("it ends too soon");
    return this.#tokens[this.#at++];
  }

  #take(token: string): boolean {
    return this.#tokens[this.#at] === token && ++this.#at > 0;
  }

  #expect(token: string): void {
    if (!this.#take(token)) throw new Error(`"${token}" is wanted at "${this.#tokens.slice(this.#at).join(" ")}"`);
  }

  #list<Item>(end: string, item: (position: number) => Item): Item[] {
    const items: Item[] = [];
    while (!this.#take(end)) {
      items.push(item(items.length));
      this.#take(",");
    }
    return items;
  }

  /** Several statements, because each declared name is one. */
  #statements(): Statement[] {
    const kind = this.#tokens[this.#at], statements: Statement[] = [];
    if (kind !== "const" && kind !== "let") return [this.#statement()];
    do {
      this.#at++;
      const name = this.#next();
      this.#expect("=");
      statements.push({ kind, name, value: this.#expression(ASSIGNMENT) });
    } while (this.#tokens[this.#at] === ",");
    this.#take(";");
    return statements;
  }

  #statement(): Statement {
    if (this.#take("{")) return { kind: "block", statements: this.#list("}", () => this.#statements()).flat() };
    if (this.#take(";")) return { kind: "block", statements: [] };
    if (this.#take("while")) return { kind: "loop", test: this.#primary(), body: this.#statement() };
    if (this.#take("for")) {
      this.#expect("(");
      const first = this.#statements(), test = this.#optionalUpTo(";"), update = this.#optionalUpTo(")");
      return { kind: "block", statements: [...first, { kind: "loop", test, update, body: this.#statement() }] };
    }
    if (this.#take("if")) {
      const test = this.#primary(), then = this.#statement();
      return { kind: "if", test, then, otherwise: this.#take("else") ? this.#statement() : undefined };
    }
    const simple: Statement = this.#take("return")
      ? this.#return()
      : this.#take("break")
      ? { kind: "break" }
      : this.#take("continue")
      ? { kind: "continue" }
      : { kind: "effect", expression: this.#expression() };
    this.#take(";");
    return simple;
  }

  #return(): Statement {
    if (";}".includes(this.#tokens[this.#at])) return { kind: "return", results: [] };
    if (!this.#take("{")) return { kind: "return", results: [["", this.#expression()]] };
    const results = this.#list("}", (): [string, Expression] => {
      const name = this.#next();
      return [name, this.#take(":") ? this.#expression(ASSIGNMENT) : { kind: "name", name }];
    });
    return { kind: "return", results };
  }

  #optionalUpTo(end: string): Expression | undefined {
    const expression = this.#tokens[this.#at] === end ? undefined : this.#expression();
    this.#expect(end);
    return expression;
  }

  #expression(loosest = 0): Expression {
    for (let left = this.#unary();;) {
      const sign = this.#tokens[this.#at], level = LEVEL_OF.get(sign) ?? -1;
      if (level < loosest) return left;
      this.#at++;
      left = sign === "?"
        ? operation("?:", left, this.#optionalUpTo(":")!, this.#expression(ASSIGNMENT))
        : operation(sign, left, this.#expression(level === ASSIGNMENT || sign === "**" ? level : level + 1));
    }
  }

  #unary(): Expression {
    if (this.#take("-")) return operation("negate", this.#unary());
    if (this.#take("!")) return operation("!", this.#unary());
    if (this.#take("++")) return operation("+=", this.#unary(), { kind: "number", value: 1 });
    if (this.#take("--")) return operation("-=", this.#unary(), { kind: "number", value: 1 });
    for (let value = this.#primary();;) {
      const sign = this.#tokens[this.#at++];
      if (sign === "[") value = operation("[]", value, this.#optionalUpTo("]")!);
      else if (sign === ".") value = operation(`.${this.#next()}`, value, ...this.#arguments());
      else if (sign === "++" || sign === "--") value = operation(`x${sign}`, value);
      else return this.#at--, value;
    }
  }

  #arguments(): Expression[] {
    return this.#take("(") ? this.#list(")", () => this.#expression(ASSIGNMENT)) : [];
  }

  #primary(): Expression {
    const token = this.#next();
    if (token === "(") return this.#optionalUpTo(")")!;
    if (token === "new") return { kind: "new", element: this.#next(), length: this.#primary() };
    if (token === "Math" && this.#take(".")) return operation(`Math.${this.#next()}`, ...this.#arguments());
    if (token === "true" || token === "false") return { kind: "number", value: Number(token === "true") };
    if (token[0] <= "9" && token[0] >= "." || token === "Infinity") return { kind: "number", value: Number(token) };
    if (this.#tokens[this.#at] === "(") return { kind: "call", callee: token, operands: this.#arguments() };
    return { kind: "name", name: token };
  }
}

/** Reads the source text of a function. */
export function parseFunction(source: string): ParsedFunction {
  return new Parser(source).function();
}
