import { execFile, spawnSync, type ExecFileOptions, type SpawnSyncReturns } from "node:child_process";

export interface Outcome {
  readonly succeeded: boolean;
  /** For people: the exit code, the signal or the time-out. */
  readonly ending: string;
  readonly stdout: string;
  readonly stderr: string;
}

export function node(args: readonly string[], cwd: string): SpawnSyncReturns<string> {
  return spawnSync(process.execPath, args, { cwd, encoding: "utf8", maxBuffer: Infinity });
}

/** The output of a command that must succeed. */
export function outputOf(args: readonly string[], cwd: string): string {
  const { status, stdout, stderr } = node(args, cwd);
  if (status !== 0) throw new Error(`node ${args.join(" ")} exited with ${status}\n${stdout}${stderr}`);
  return stdout.replaceAll(cwd, ".");
}

/** Runs Node without blocking. Its input is closed, so that nothing waits for a key. */
export function startNode(
  args: readonly string[],
  options: Pick<ExecFileOptions, "cwd" | "env" | "timeout">,
): Promise<Outcome> {
  const settings = { ...options, maxBuffer: Infinity, killSignal: "SIGKILL" } as const;
  return new Promise((resolve) => {
    execFile(process.execPath, args, settings, (error, stdout, stderr) => {
      const ending = error?.killed ? "timed out" : `exited with ${error?.code ?? error?.signal ?? 0}`;
      resolve({ succeeded: !error, ending, stdout, stderr });
    }).stdin?.end();
  });
}
