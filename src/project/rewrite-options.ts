import path from "node:path";
import type { RewriteOptions } from "../rewrite/api.js";
import { componentScripts } from "./components.js";
import { packageTypeOf } from "./manifest.js";
import { isComponent, isTypeScript } from "./paths.js";
import { configuredImport, SUBPATH_IMPORT } from "./runtime/configured.js";
import type { Importer } from "./runtime/fit.js";
import { settingsFor, type Settings, type SettingsOverrides } from "./settings.js";
import { typeOptionsFor } from "./type-options.js";

export interface FileContext {
  readonly importer: Omit<Importer, "format">;
  /** Plain data, so that it can be sent to a worker. */
  readonly options: Omit<RewriteOptions, "runtime">;
}

/** All that the engine needs to know of a file, but for where the runtime is. */
export function fileContextFor(file: string, text: string, settings: Settings): FileContext {
  const scripts = isComponent(file) ? componentScripts(file, text) : undefined;
  const isTyped = scripts ? scripts.language.startsWith("ts") : isTypeScript(file);
  return {
    importer: { file, text, isTyped, settings },
    options: {
      filename: file,
      packageType: packageTypeOf(settings.manifest),
      exact: settings.exact,
      assumeSafe: settings.assumeSafe,
      types: typeOptionsFor(file, text, isTyped),
      scripts,
    },
  };
}

/** For the front ends that create no files: the configured runtime, or else this package's subpath. */
export function rewriteOptionsFor(filename: string, text: string, overrides?: SettingsOverrides): RewriteOptions {
  const file = path.resolve(overrides?.cwd ?? "", filename);
  const { importer, options } = fileContextFor(file, text, settingsFor(file, overrides));
  return { ...options, runtime: (format) => configuredImport({ ...importer, format }) ?? SUBPATH_IMPORT };
}
