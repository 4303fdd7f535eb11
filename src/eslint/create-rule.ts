import type { TSESLint } from "@typescript-eslint/utils";

type Rule<MessageIds extends string, Options extends readonly unknown[]> = TSESLint.RuleModule<MessageIds, Options>;

interface RuleDefinition<MessageIds extends string, Options extends readonly unknown[]> {
  /** The name of the rule's file and of its page in docs/rules. */
  readonly name: string;
  readonly meta: TSESLint.RuleMetaData<MessageIds, unknown, Options> & { docs: TSESLint.RuleMetaDataDocs };
  readonly create: Rule<MessageIds, Options>["create"];
}

// The pages ship in the package, so the link works wherever the source is hosted.
const DOCS = "https://unpkg.com/eslint-plugin-tryaway/docs/rules";

/** A typed rule that links to its page. Stands in for `RuleCreator`, which would load TypeScript. */
export function createRule<MessageIds extends string, Options extends readonly unknown[] = []>({
  name,
  meta,
  create,
}: RuleDefinition<MessageIds, Options>): Rule<MessageIds, Options> {
  return { meta: { ...meta, docs: { ...meta.docs, url: `${DOCS}/${name}.md` } }, create };
}
