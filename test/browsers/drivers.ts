// Firefox and WebKitGTK as Debian ships them, behind the same few verbs. Both need a display.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { launch } from 'puppeteer-core';
import { vi } from 'vitest';
import { freePort } from '../support/nginx.ts';

const SIZE = { width: 500, height: 400 };

function program(names, debianPackage) {
  const folders = process.env.PATH.split(delimiter);
  const found = names.flatMap((name) => folders.map((at) => join(at, name))).find(existsSync);
  if (!found) throw new Error(`Found no ${names[0]}. Debian has it in ${debianPackage}.`);
  return found;
}

export async function openFirefox() {
  const browser = await launch({
    browser: 'firefox',
    executablePath: program(['firefox-esr', 'firefox'], 'firefox-esr'),
    headless: false,
    defaultViewport: SIZE,
  });
  const page = await browser.newPage();
  return {
    goto: (url) => page.goto(url),
    evaluate: (expression) => page.evaluate(expression),
    press: (key) => page.keyboard.press(key),
    screenshot: () => page.screenshot(),
    close: () => browser.close(),
  };
}

export async function openWebKit() {
  const port = await freePort();
  const driver = spawn(program(['WebKitWebDriver'], 'webkit2gtk-driver'), [`--port=${port}`], {
    stdio: 'ignore',
  });
  let base = `http://127.0.0.1:${port}`;
  const ask = async (method, path, body) => {
    const response = await fetch(base + path, { method, body: JSON.stringify(body) });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`${method} ${path}: ${value.error}: ${value.message}`);
    return value;
  };
  const stop = () => driver.kill() && once(driver, 'exit');
  try {
    // The driver gives no sign when it starts to listen.
    await vi.waitFor(() => ask('GET', '/status'), { timeout: 60_000 });
    base += `/session/${(await ask('POST', '/session', { capabilities: {} })).sessionId}`;
    await ask('POST', '/window/rect', SIZE);
  } catch (error) {
    await stop();
    throw error;
  }
  return {
    goto: (url) => ask('POST', '/url', { url }),
    evaluate: (expression) =>
      ask('POST', '/execute/sync', { script: `return ${expression}`, args: [] }),
    press(value) {
      const actions = ['keyDown', 'keyUp'].map((type) => ({ type, value }));
      return ask('POST', '/actions', { actions: [{ type: 'key', id: 'keys', actions }] });
    },
    screenshot: async () => Buffer.from(await ask('GET', '/screenshot'), 'base64'),
    close: () => ask('DELETE', '').finally(stop),
  };
}
