import type { Host } from "../host.js";

/** Playwright, Puppeteer, WebDriver, Cypress and Electron. A page is often handed in, so no import need show them. */
export const BROWSER_DRIVERS: Host = {
  sendsFunction: {
    written:
      /(?:^|\.)(?:evaluate\w*|\${1,2}eval|waitForFunction|addInitScript|execute(?:Async)?Script|executeAsync|executeJavaScript|evaluationString)$|^(?:(?:browser|driver|client)\.execute|cy\.origin)$/,
  },
};
