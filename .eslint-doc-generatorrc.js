import prettier from "prettier";

export default {
  pathRuleList: "docs/rules.md",
  configEmoji: [["typeChecked", "🔎"]],
  ruleDocTitleFormat: "name",
  ruleDocSectionInclude: ["Incorrect", "Correct"],
  async postprocess(content, filepath) {
    const { ignored } = await prettier.getFileInfo(filepath, { ignorePath: ".prettierignore" });
    return ignored ? content : prettier.format(content, { ...(await prettier.resolveConfig(filepath)), filepath });
  },
};
