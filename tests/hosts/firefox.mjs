// Opens each address in Firefox, types N = 25, and prints what the page then shows.
// Usage: node firefox.mjs FIREFOX SECONDS ADDRESS…

import puppeteer from "puppeteer-core";

const [executablePath, patience, ...addresses] = process.argv.slice(2);
const BOX = ".aba-explorer .aba-control-n [type=text]";
const OFFLINE = {
  "app.update.enabled": false,
  "datareporting.policy.dataSubmissionEnabled": false,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
  "network.dns.forceResolve": "127.0.0.1",
  "toolkit.telemetry.enabled": false,
};

function readView(box) {
  const view = document.querySelector(box).closest(".aba-view");
  return {
    caption: view.querySelector("[data-panel=cost] .aba-account").textContent,
    pictures: [...view.querySelectorAll("figure:not(.aba-detail) canvas")].map((canvas) => canvas.toDataURL()),
  };
}

function isSettled(box) {
  const view = document.querySelector(box)?.closest(".aba-view");
  return view?.querySelector(".aba-board")?.getAttribute("aria-busy") === "false" && view.querySelector("[data-panel=variance] [data-stamp]");
}

async function work(page, address) {
  const settled = () => page.waitForFunction(isSettled, { polling: 50 }, BOX);
  await page.goto(address);
  await settled();
  const before = await page.evaluate(readView, BOX);
  await page.click(BOX, { count: 3 });
  await page.keyboard.type("25");
  await page.keyboard.press("Enter");
  await settled();
  const after = await page.evaluate(readView, BOX);
  await page.keyboard.press("Tab");
  await page.keyboard.press("ArrowRight");
  await settled();
  return {
    typed: after.caption,
    changed: after.pictures.map((picture, i) => picture !== before.pictures[i]),
    stepped: (await page.evaluate(readView, BOX)).caption,
  };
}

const browser = await puppeteer.launch({ browser: "firefox", executablePath, headless: true, extraPrefsFirefox: OFFLINE });
try {
  const page = await browser.newPage();
  page.setDefaultTimeout(1000 * patience);
  await page.setViewport({ width: 1366, height: 768 });
  const seen = [];
  for (const address of addresses) seen.push(await work(page, address));
  console.log(JSON.stringify(seen));
} finally {
  await browser.close();
}
