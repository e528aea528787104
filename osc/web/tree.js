// The page's copy of the daemon's parameter tree, and who watches what in it.
import { connect, hangUp, send } from './link.js';

/** @typedef {import('./osc.js').Value} Value */
/**
 * @typedef {object} Entry one address
 * @property {string} address
 * @property {string} name its last segment
 * @property {string} kind folder, number, integer, toggle, choice, action, request, words, reading
 * @property {string} help
 * @property {number} min
 * @property {number} max
 * @property {string} taper
 * @property {string} unit
 * @property {Value} initial
 * @property {string[]} choices
 * @property {Entry[]} children
 */

// Watched like addresses, but known only to the page.
export const SHAPE = 'shape'; // changes whenever the tree has been fetched
export const ONLINE = 'online';

/** @type {Map<string, Entry>} */
let entries = new Map();
/** @type {Map<string, Value[]>} */
const values = new Map();
/** @type {Map<string, Set<{owner: Element, run: () => void}>>} */
const watchers = new Map();
/** Addresses whose values are newer than the tree that is being fetched. */
const fresh = new Set();
let fetches = 0;
/** @type {Map<string, number>} addresses that were just set here, and their timers */
const inHand = new Map();
const REST_MS = 150;

/** @param {string} address */
export const has = (address) => entries.has(address);
/** @param {string} address */
export const childrenOf = (address) => entries.get(address)?.children ?? [];
/** @param {string} address */
export const numberAt = (address, index = 0) => Number(values.get(address)?.[index] ?? 0);
/** @param {string} address */
export const textAt = (address) => String(values.get(address)?.[0] ?? '');
/** @param {string} address */
export const wordsAt = (address) => (values.get(address) ?? []).map(String).filter(Boolean);

/** @param {string} address */
export function entryAt(address) {
  const entry = entries.get(address);
  if (!entry) throw new Error(`the daemon has no ${address}`);
  return entry;
}

/**
 * Runs now, and at every change for as long as `owner` is on the page.
 * @template {Element} Owner
 * @param {Owner} owner
 * @param {string | string[]} addresses
 * @param {() => void} run
 */
export function watch(owner, addresses, run) {
  for (const address of [addresses].flat()) {
    watchers.set(address, (watchers.get(address) ?? new Set()).add({ owner, run }));
  }
  run();
  return owner;
}

export function forgetRemovedWatchers() {
  for (const group of watchers.values()) {
    for (const watcher of group) if (!watcher.owner.isConnected) group.delete(watcher);
  }
}

/**
 * Records a value without sending it.
 * @param {string} address
 * @param {...Value} now
 */
export function note(address, ...now) {
  fresh.add(address);
  values.set(address, now);
  for (const { owner, run } of [...(watchers.get(address) ?? [])]) if (owner.isConnected) run();
}

/**
 * The daemon does not echo a client's own changes, so they are recorded here. Once the hand rests,
 * the value is read back: it may have been refused, or have crossed someone else's on the way.
 * @param {string} address
 * @param {...Value} now
 */
export function set(address, ...now) {
  if (!send(address, ...now)) return;
  clearTimeout(inHand.get(address));
  inHand.set(address, setTimeout(() => {
    inHand.delete(address);
    if (has(address)) send(address);
  }, REST_MS));
  note(address, ...now);
}

/**
 * @param {any} json a node of OSCQuery's reply
 * @param {Map<string, Value[]>} found
 * @returns {Entry}
 */
function adopt(json, found) {
  const range = json.RANGE?.[0] ?? {};
  const entry = {
    address: json.FULL_PATH,
    name: json.FULL_PATH.split('/').at(-1),
    kind: json.CONTENTS ? 'folder' : json.KIND,
    help: json.DESCRIPTION ?? '',
    min: range.MIN ?? 0,
    max: range.MAX ?? 1,
    taper: json.TAPER ?? 'linear',
    unit: json.UNIT?.[0] ?? '',
    initial: json.DEFAULT?.[0] ?? 0,
    choices: range.VALS ?? [],
    children: Object.values(json.CONTENTS ?? {}).map((child) => adopt(child, found)),
  };
  entries.set(entry.address, entry);
  if (json.VALUE) found.set(entry.address, json.VALUE);
  return entry;
}

async function fetchTree() {
  const turn = ++fetches;
  fresh.clear();
  const json = await fetch('/', { headers: { Accept: 'application/json' }, cache: 'no-store' })
    .then((reply) => reply.json()).catch(() => null);
  if (turn !== fetches) return;
  if (!json) return hangUp();
  /** @type {Map<string, Value[]>} */
  const found = new Map();
  entries = new Map();
  adopt(json, found);
  const changed = [...found].filter(([address, now]) =>
    !fresh.has(address) && !inHand.has(address) &&
    String(now) !== String(values.get(address)));
  // All at once, so that no watcher sees half of the new state.
  for (const [address, now] of changed) values.set(address, now);
  note(SHAPE, turn);
  for (const [address, now] of changed) note(address, ...now);
  if (!numberAt(ONLINE)) note(ONLINE, 1);
}

/** @param {(address: string, reason: string) => void} refused */
export function follow(refused) {
  connect({
    open() {
      send('/subscribe');
      fetchTree();
    },
    close() {
      ++fetches;
      note(ONLINE, 0);
    },
    reshape: fetchTree,
    message({ address, values: now }) {
      if (address !== '/error') return inHand.has(address) || note(address, ...now);
      const [where, reason] = now.map(String);
      // Someone else took a pedal or a model away just now, which the page is about to show.
      const overtaken = values.has(where) && reason.startsWith('no such address');
      if (!overtaken) refused(where, reason);
    },
  });
}
