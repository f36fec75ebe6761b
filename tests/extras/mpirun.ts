import type { MpiFamily } from "../../numerics/parallel/mpi_launcher.ts";

/** Both libraries, for a test to loop over. Debian's packages are mpich and openmpi-bin. */
export const MPI_FAMILIES: readonly MpiFamily[] = ["mpich", "openmpi"];

/** How to launch a job. */
export interface MpirunOptions {
  readonly cwd?: string;
  readonly env?: Record<string, string>;
  /** When to stop the job and throw; two minutes by default. */
  readonly timeoutSeconds?: number;
}

/** Keeps either library on shared memory and the loopback interface, whichever launcher starts it. */
const LOCAL_ONLY = {
  UCX_TLS: "self,sm",
  OMPI_MCA_pml: "ob1",
  OMPI_MCA_btl: "self,vader",
  OMPI_MCA_oob_tcp_if_include: "lo",
  OMPI_MCA_ess_singleton_isolated: "1",
};

const LAUNCHER_FLAGS: Record<MpiFamily, string[]> = {
  mpich: ["-iface", "lo"],
  openmpi: ["--oversubscribe", "--bind-to", "none", ...(Deno.uid() === 0 ? ["--allow-run-as-root"] : [])],
};

/** Runs `deno ...denoArguments` on `ranks` processes of this machine, and returns the launcher's code and output. */
export async function mpirun(
  family: MpiFamily,
  ranks: number,
  denoArguments: readonly string[],
  { cwd, env, timeoutSeconds = 120 }: MpirunOptions = {},
): Promise<{ code: number; stdout: string; stderr: string }> {
  // The signal sends SIGTERM, on which a launcher ends its ranks too.
  const deadline = new AbortController();
  const timer = setTimeout(() => deadline.abort(), 1000 * timeoutSeconds);
  try {
    const output = await new Deno.Command(`mpirun.${family}`, {
      args: [...LAUNCHER_FLAGS[family], "-n", String(ranks), Deno.execPath(), ...denoArguments],
      cwd,
      env: { ...LOCAL_ONLY, NO_COLOR: "1", ...env },
      stdin: "null",
      stdout: "piped",
      stderr: "piped",
      signal: deadline.signal,
    }).spawn().output();
    const [stdout, stderr] = [output.stdout, output.stderr].map((bytes) => new TextDecoder().decode(bytes));
    if (deadline.signal.aborted) throw new Error(`mpirun.${family} took over ${timeoutSeconds} s.\n${stdout}${stderr}`);
    return { code: output.code, stdout, stderr };
  } finally {
    clearTimeout(timer);
  }
}
