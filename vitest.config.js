import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["{src,rules,codemods,tests}/**/*.test.ts"],
    // Many tests start the compiler or a child process.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
