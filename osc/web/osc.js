// OSC packets, as far as the daemon uses them.

/** @typedef {number | string} Value */
/** @typedef {{address: string, values: Value[]}} Message */

const encoder = new TextEncoder();
const decoder = new TextDecoder();

/** @param {string} text */
function stringBytes(text) {
  const bytes = encoder.encode(text.replaceAll('\0', ''));
  return [...bytes, ...new Uint8Array(4 - (bytes.length % 4))];
}

/** @param {number} number */
function floatBytes(number) {
  const view = new DataView(new ArrayBuffer(4));
  view.setFloat32(0, number);
  return [...new Uint8Array(view.buffer)];
}

/** @param {Message} message */
export function encode({ address, values }) {
  const tags = values.map((value) => (typeof value === 'string' ? 's' : 'f')).join('');
  return Uint8Array.from([address, `,${tags}`, ...values].flatMap((part) =>
    typeof part === 'string' ? stringBytes(part) : floatBytes(part)));
}

/**
 * @param {ArrayBuffer} packet a message or a bundle
 * @returns {Message[]}
 */
export function decode(packet) {
  const bytes = new Uint8Array(packet);
  const view = new DataView(packet);
  let at = 0;
  /** @param {number} size */
  const take = (size) => (at += size) - size;
  const string = () => {
    const length = bytes.indexOf(0, at) - at;
    const start = take(length + 4 - (length % 4));
    return decoder.decode(bytes.subarray(start, start + length));
  };

  const address = string();
  if (address !== '#bundle') {
    const values = [...string().slice(1)].map((tag) => {
      if (tag === 's') return string();
      return tag === 'i' ? view.getInt32(take(4)) : view.getFloat32(take(4));
    });
    return [{ address, values }];
  }
  take(8); // the timetag
  const messages = [];
  while (at < bytes.length) {
    const size = view.getUint32(take(4));
    messages.push(...decode(packet.slice(take(size), at)));
  }
  return messages;
}
