import { isInteractive } from "./terminal.js";

export interface Progress {
  advance(files: number): void;
  /** Names the stage that follows the counted one. */
  announce(stage: string): void;
  stop(): void;
}

const SILENT: Progress = { advance() {}, announce() {}, stop() {} };

/** A bar on stderr, and nothing where that is not a terminal. */
export async function startProgress(total: number): Promise<Progress> {
  if (!isInteractive(process.stderr) || total === 0) return SILENT;
  const { SingleBar, Presets } = await import("cli-progress");
  // Wrapping and the cursor are left alone, so that Ctrl-C has nothing to restore.
  const options = { format: "{bar} {value}/{total} {stage}", barsize: 30, clearOnComplete: true, linewrap: true };
  const bar = new SingleBar(options, Presets.shades_classic);
  bar.start(total, 0, { stage: "files" });
  return {
    advance: (files) => bar.increment(files),
    announce(stage) {
      bar.update({ stage });
      bar.render();
    },
    stop: () => bar.stop(),
  };
}
