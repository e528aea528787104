// A real JACK server, the daemon on it, and Chromium on the daemon's page.
import assert from 'node:assert/strict';
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import dgram from 'node:dgram';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import osc from 'osc';
import { chromium } from 'playwright-core';

const PATIENCE_MS = 30000;
const SERVER_NAMES = 7; // shared under locks with tests/support/live.cpp

export const SCREENS = {
  phone: { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true },
  sideways: { viewport: { width: 844, height: 390 }, hasTouch: true, isMobile: true },
  tablet: { viewport: { width: 1024, height: 768 }, hasTouch: true, isMobile: true },
  laptop: { viewport: { width: 1440, height: 860 } },
};

/** Runs `check` until it stops throwing. */
export async function eventually(check, patience = PATIENCE_MS) {
  for (const deadline = Date.now() + patience; ; await sleep(20)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

export const becomes = (read, expected) =>
  eventually(async () => assert.deepEqual(await read(), expected));

// The child ends with the test, however that ends.
const launch = (words, env) => spawn('setpriv', ['--pdeathsig', 'TERM', ...words],
  { env, stdio: ['ignore', 'ignore', 'pipe'] });

const running = (child) => child?.exitCode === null && child.signalCode === null;

async function end(child) {
  if (!running(child)) return;
  child.kill();
  await once(child, 'exit');
}

// Below the range that the system hands out, so that no client takes it in the meantime.
const freePorts = () => eventually(async () => {
  const first = 10000 + Math.floor(Math.random() * 20000);
  for (const open of [() => dgram.createSocket('udp4').bind(first, '127.0.0.1'),
    ...[first, first + 1].map((port) => () => net.createServer().listen(port, '127.0.0.1'))]) {
    const probe = open();
    await once(probe, 'listening');
    await once(probe.close(), 'close');
  }
  return [first, first + 1];
});

/** Opens the page afresh, and waits until it is connected. */
export async function load(page, origin) {
  page.origin = origin;
  await page.goto(origin);
  await page.locator('.piano button').first().waitFor();
}

export class Stage {
  home = fs.mkdtempSync(path.join(os.tmpdir(), 'sackbut-test-'));
  socket = dgram.createSocket('udp4');
  log = '';

  async open() {
    [this.oscPort, this.httpPort] = await freePorts();
    this.origin = `http://127.0.0.1:${this.httpPort}`;
    await this.startJack();
    await this.startDaemon();
    const executablePath = process.env.CHROMIUM ??
      execFileSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' }).trim();
    this.browser = await chromium.launch({ executablePath, args: ['--disable-gpu'] });
    return this;
  }

  async close() {
    await this.browser?.close();
    await end(this.player);
    await this.stopDaemon();
    await end(this.jack);
    this.socket.close();
    fs.rmSync(this.home, { recursive: true });
  }

  async startJack() {
    for (let attempt = 0; !running(this.jack); ++attempt) {
      assert(attempt < 2000, 'jackd did not start');
      const name = `sackbut-test-${attempt % SERVER_NAMES}`;
      this.env = { ...process.env, JACK_DEFAULT_SERVER: name, JACK_NO_AUDIO_RESERVATION: '1',
        JACK_NO_START_SERVER: '1' };
      for (const kind of ['CONFIG', 'DATA', 'STATE']) this.env[`XDG_${kind}_HOME`] = this.home;
      // The word on stderr tells this server from another test's of the same name.
      this.jack = launch(['flock', '--nonblock', '--no-fork',
        path.join(os.tmpdir(), `${name}-${process.getuid()}.lock`), 'sh', '-c',
        `echo locked >&2; exec jackd -n ${name} -r -S -t 5000 -d dummy -r 48000 -p 1024`],
      this.env);
      await Promise.race([once(this.jack.stderr, 'data'), once(this.jack, 'exit')]);
      // It may yet give up, if the last server of this name is still on its way out.
      await eventually(() =>
        assert(!running(this.jack) || spawnSync('jack_lsp', { env: this.env }).status === 0));
    }
  }

  async startDaemon() {
    this.daemon = launch([process.env.SACKBUT, '--jack-server', this.env.JACK_DEFAULT_SERVER,
      '--osc-port', this.oscPort, '--http-port', this.httpPort, '--no-restore'], this.env);
    this.daemon.stderr.on('data', (text) => (this.log += text));
    await eventually(async () => assert.equal(await this.read('/status/jack'), 1, this.log));
  }

  stopDaemon = () => end(this.daemon);

  /** Joins two of the daemon's ports, until the returned function is called. */
  patch(from, to) {
    const ports = [`sackbut:${from}`, `sackbut:${to}`];
    execFileSync('jack_connect', ports, { env: this.env });
    return () => execFileSync('jack_disconnect', ports, { env: this.env });
  }

  /** A sine at -20 dB into one of the daemon's ports, until the returned function is called. */
  async playInto(port, hertz) {
    await end(this.player);
    const [oscPort] = await freePorts();
    this.player = launch([process.env.SACKBUT, '--jack-server', this.env.JACK_DEFAULT_SERVER,
      '--name', 'player', '--osc-port', oscPort, '--http-port', 0, '--no-restore',
      '--set', `/generator/frequency=${hertz}`, '--set', '/generator/amplitude=0.1'], this.env);
    await eventually(() => execFileSync('jack_connect', ['player:out_l', `sackbut:${port}`],
      { env: this.env, stdio: 'pipe' }));
    return () => end(this.player);
  }

  /** As another controller would, over UDP. */
  send(address, ...args) {
    this.socket.send(osc.writePacket({ address, args }), this.oscPort, '127.0.0.1');
  }

  /** One value, or a list of several. Asks again if no answer comes. */
  read = (address) => eventually(() => new Promise((resolve, reject) => {
    const listen = (packet) => {
      const reply = osc.readPacket(packet, { unpackSingleArgs: true });
      if (reply.address === address) resolve(reply.args);
    };
    this.socket.setMaxListeners(0).on('message', listen);
    setTimeout(() => {
      this.socket.off('message', listen);
      reject(new Error(`no ${address} came\n${this.log}`));
    }, 500);
    this.send(address);
  }));

  /** The page, once it is connected. It keeps the OSC that it `sent`, and its `faults`. */
  async visit(screen = SCREENS.laptop) {
    const page = await this.browser.newPage(screen);
    page.setDefaultTimeout(PATIENCE_MS);
    Object.assign(page, { sent: [], faults: [] });
    page.on('websocket', (socket) => socket.on('framesent', ({ payload }) => {
      const { address, args } = osc.readPacket(payload, { unpackSingleArgs: false });
      page.sent.push([address, ...args]);
    }));
    page.on('pageerror', (error) => page.faults.push(error.stack));
    page.on('console', (line) => {
      if (line.text().includes('Content Security')) page.faults.push(line.text());
    });
    page.on('request', (request) => {
      if (!request.url().startsWith(page.origin)) page.faults.push(`asked for ${request.url()}`);
    });
    await load(page, this.origin);
    return page;
  }
}
