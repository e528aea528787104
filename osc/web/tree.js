// The page's copy of the daemon's parameter tree, and who watches what in it.
import { connect, hangUp, send, whenCaughtUp } from './link.js';

/** @typedef {import('./osc.js').Value} Value */
/** @typedef {{list: string, endings: string[], mostBytes: number}} Files what a file may be */
/**
 * @typedef {object} Entry one address
 * @property {string} address
 * @property {string} name its last segment
 * @property {string} kind folder, number, integer, toggle, choice, action, request, words, file,
 *   or reading
 * @property {string} type its OSC type tags
 * @property {string} help
 * @property {number} min
 * @property {number} max
 * @property {string} taper
 * @property {string} unit
 * @property {Value} initial
 * @property {string[]} choices
 * @property {Files} [files]
 * @property {Entry[]} children
 */

// Watched like addresses, but known only to the page.
export const SHAPE = 'shape'; // changes whenever the tree has been fetched
export const ONLINE = 'online';

/** @type {Map<string, Entry>} */
const entries = new Map();
/** @type {Map<string, Value[]>} */
const values = new Map();
/** @type {Map<string, Set<{owner: Element, run: () => void}>>} */
const watchers = new Map();
/** Addresses whose values are newer than the tree that is being fetched. */
const fresh = new Set();
/** @type {Set<string>} folders that have to be fetched again */
const stale = new Set();
let fetching = false;
let connections = 0;
/** @type {Map<string, number>} addresses that were just set here, and their timers */
const inHand = new Map();
const REST_MS = 150;
const FETCH_MS = 20000;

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
  // On a slow link, the answer to an earlier reading may still be on its way.
  const timer = setTimeout(whenCaughtUp, REST_MS, function readBack() {
    if (inHand.get(address) !== timer) return;
    // The answer would wait for the file, and so would all that the page sends after it.
    if (entries.get(address)?.files && numberAt('/status/loading')) {
      setTimeout(readBack, REST_MS);
      return;
    }
    inHand.delete(address);
    if (has(address)) send(address);
  });
  inHand.set(address, timer);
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
    type: json.TYPE ?? '',
    help: json.DESCRIPTION ?? '',
    min: range.MIN ?? 0,
    max: range.MAX ?? 1,
    taper: json.TAPER ?? 'linear',
    unit: json.UNIT?.[0] ?? '',
    initial: json.DEFAULT?.[0] ?? 0,
    choices: range.VALS ?? [],
    files: json.FILES &&
      { list: json.FILES.LIST, endings: json.FILES.ENDINGS, mostBytes: json.FILES.MAX_BYTES },
    children: Object.values(json.CONTENTS ?? {}).map((child) => adopt(child, found)),
  };
  entries.set(entry.address, entry);
  if (json.VALUE) found.set(entry.address, json.VALUE);
  return entry;
}

/** @type {(address: string, folder: string) => boolean} */
const isBelow = (address, folder) =>
  address !== folder && address.startsWith(folder.replace(/\/?$/, '/'));

/** @param {any[]} folders as OSCQuery gave them */
function takeFolders(folders) {
  /** @type {Map<string, Value[]>} */
  const found = new Map();
  for (const json of folders) {
    const old = entries.get(json.FULL_PATH);
    for (const address of entries.keys()) {
      if (isBelow(address, json.FULL_PATH)) entries.delete(address);
    }
    const entry = adopt(json, found);
    // Its parent still holds the old object.
    if (old) entries.set(entry.address, Object.assign(old, entry));
  }
  const changed = [...found].filter(([address, now]) =>
    !fresh.has(address) && !inHand.has(address) &&
    String(now) !== String(values.get(address)));
  // All at once, so that no watcher sees half of the new state.
  for (const [address, now] of changed) values.set(address, now);
  note(SHAPE, numberAt(SHAPE) + 1);
  for (const [address, now] of changed) note(address, ...now);
  if (!numberAt(ONLINE)) note(ONLINE, 1);
}

/**
 * One round at a time and only what changed, since a preset reshapes many folders at once and the
 * daemon describes them on the thread that answers footswitches.
 * @param {string} folder
 */
async function refetch(folder) {
  stale.add(folder);
  if (fetching) return;
  fetching = true;
  const outermost = [...stale].filter((one) => ![...stale].some((other) => isBelow(one, other)));
  const connection = connections;
  stale.clear();
  fresh.clear();
  const folders = await Promise.all(outermost.map((address) => fetch(address, {
    headers: { Accept: 'application/json' },
    cache: 'no-store',
    signal: AbortSignal.timeout?.(FETCH_MS),
  }).then((reply) => reply.json()))).catch(() => null);
  fetching = false;
  if (connection === connections && !folders) return hangUp();
  try {
    if (connection === connections && folders) takeFolders(folders);
  } finally {
    for (const next of [...stale].slice(0, 1)) refetch(next);
  }
}

/** @param {(address: string, reason: string) => void} refused */
export function follow(refused) {
  connect({
    open() {
      send('/subscribe');
      refetch('/');
    },
    close() {
      ++connections;
      note(ONLINE, 0);
    },
    reshape: refetch,
    message({ address, values: now }) {
      if (address !== '/error') return inHand.has(address) || note(address, ...now);
      const [where, reason] = now.map(String);
      // Someone else took a pedal or a model away just now, which the page is about to show.
      const overtaken = values.has(where) && reason.startsWith('no such address');
      if (!overtaken) refused(where, reason);
    },
  });
}
