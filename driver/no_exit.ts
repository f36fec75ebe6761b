/**
 * Makes the calls that would close this worker throw instead. It would go without a word, and the other threads would
 * wait for it for ever. `onExit` hears first, as a user's code may catch the error.
 */
export function forbidExit(onExit: (error: Error) => void = () => {}): void {
  const refusal = (name: string): (code?: unknown) => never =>
    function refuse(code) {
      const error = new Error(`it called ${name}(${code ?? ""})`);
      Error.captureStackTrace(error, refuse);
      onExit(error);
      throw error;
    };
  // Node's process.exit ends in this one.
  Deno.exit = refusal("exit");
  self.close = refusal("close");
}
