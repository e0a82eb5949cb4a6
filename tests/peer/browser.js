// One tab of headless Chromium, for the tests of the page.
const { serve } = require("./commands");
const axe = require("axe-core");
const { chromium } = require("playwright-core");
const fs = require("node:fs/promises");

const troubles = [];
let browser, page;

serve({
  async open({ program, url, patience, options }) {
    browser = await chromium.launch({ executablePath: program, timeout: patience, args: ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"] });
    page = await browser.newPage({ viewport: { width: 1280, height: 1000 }, timezoneId: "Asia/Tokyo", ...options });
    page.setDefaultTimeout(patience);
    page.on("dialog", (dialog) => troubles.push(`dialog: ${dialog.message()}`) && dialog.dismiss());
    page.on("pageerror", (error) => troubles.push(`error: ${error.stack}`));
    page.on("console", (message) => message.text().includes("Content Security Policy") && troubles.push(message.text()));
    page.on("request", (request) => request.url().replace(/^blob:/, "").startsWith(url) || troubles.push(`request: ${request.url()}`));
    await page.goto(url);
  },

  /** Waits until an element that holds this text is visible, and gives all its text. */
  async see({ selector, text }) {
    const found = page.locator(selector, { hasText: text }).first();
    await found.waitFor();
    return found.textContent();
  },

  fill: ({ selector, text }) => page.locator(selector).fill(text),
  evaluate: ({ script }) => page.evaluate(script),
  print: async ({ path }) => void (await page.pdf({ path, format: "A4" })),
  gone: ({ selector }) => page.locator(selector).waitFor({ state: "hidden" }),
  count: ({ selector }) => page.locator(selector).count(),
  click: ({ selector, text }) => page.locator(selector, { hasText: text }).first().click(),

  /** From an element's middle, some way to the right. A live plot may be redrawn under the mouse, so it tries until the address changes. */
  async drag({ selector }) {
    const [found, before] = [page.locator(selector).first(), page.url()];
    for (let tries = 0; tries < 10 && page.url() === before; tries++) {
      await found.hover();
      await page.mouse.down();
      const { x, y, width, height } = await found.boundingBox();
      await page.mouse.move(x + width * 0.8, y + height / 2, { steps: 3 });
      await page.mouse.up();
      await page.waitForURL((url) => url.href !== before, { timeout: 3000 }).catch(() => {});
    }
  },

  async download({ selector, text }) {
    const [download] = await Promise.all([page.waitForEvent("download"), page.locator(selector, { hasText: text }).click()]);
    return fs.readFile(await download.path(), "utf8");
  },

  async audit() {
    await page.evaluate(axe.source);
    const { violations } = await page.evaluate("axe.run()");
    return violations.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html}: ${node.failureSummary}`));
  },

  troubles: () => troubles,
  close: () => browser?.close(),
});
