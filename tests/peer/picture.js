// Retakes docs/images/page.png from a demo that has just been started: node tests/peer/picture.js [URL [SECONDS]]
// It waits for an episode, and then for so many seconds more.
const { chromium } = require("playwright-core");
const { execFileSync } = require("node:child_process");
const path = require("node:path");

const [url = "http://127.0.0.1:8080", seconds = "20"] = process.argv.slice(2);
const LONGEST_WAIT_MS = 600_000;

(async () => {
  const browser = await chromium.launch({ executablePath: execFileSync("which", ["chromium"], { encoding: "utf8" }).trim() });
  const page = await browser.newPage({ viewport: { width: 1280, height: 1000 } });
  await page.goto(`${url}/#group=North`);
  await page.locator(".lead").first().waitFor({ timeout: LONGEST_WAIT_MS });
  await page.waitForTimeout(1000 * Number(seconds));
  await page.screenshot({ path: path.join(__dirname, "../../docs/images/page.png") });
  await browser.close();
})();
