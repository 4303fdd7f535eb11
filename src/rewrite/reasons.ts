/** Each reason to leave a site as it is, with what a person can do. The codes are public. */
export const SKIP_MESSAGES = {
  ignored: "A comment asks to keep this try. Remove the comment to convert it.",
  yield: "The try block yields, and a closure cannot. Move the `yield` out of the try block.",
  "optional-import":
    "Bundlers treat `require()` and `import()` as optional only inside a literal try. Keep it, or move the import out.",
  "serialized-function":
    "This function is turned into text or hoisted, and the helpers do not exist where it runs. Keep the try.",
  "react-hook": "A hook, `use()` or a Svelte rune cannot be called from a closure. Move the call out of the try block.",
  "async-context":
    "The try block awaits and then uses the async context (`enterWith`, or a Vue setup function), which an async closure does not share. Move that call out of the try block.",
  "dynamic-scope": "Direct `eval` or `with` hides which variables are used. Remove it, or keep the try.",
  "classic-script":
    "This file may run as a classic script, which cannot import the helpers. Add an import, export or `require` if it is a module.",
  "super-call": "`super()` must stay in the constructor itself. Move it out of the try block.",
  "early-exit":
    "A `return`, `break` or `continue` leaves the try block on some paths only, which a closure cannot do. Narrow the try to the call that can fail, or extract it into a function.",
  "hoisted-declaration":
    "A `var` or function declared in the try statement is used outside it. Declare it before the try.",
  "dead-assignment":
    "The try block assigns a value that is never read, which ESLint reports in a closure but not in a try. Remove that assignment.",
  "missing-helper":
    "The configured runtime has no `caught`, which this handler needs to see a falsy throw. Use tryaway's own runtime.",
  "type-risk":
    "The rewrite could change how this code is typed. `tryaway migrate` checks it with the compiler wherever a tsconfig covers the file.",
  "type-error":
    "Every shape of the rewrite adds a type error. Convert it by hand, or add the annotation that it lacks.",
  "unsafe-output":
    "The rewrite would lose a comment, change a directive or not parse. Convert it by hand, and please report it.",
} as const;

export type SkipReason = keyof typeof SKIP_MESSAGES;
