import { assign, box, html, readout } from './dom.js';
import { clamp } from './scale.js';
import { numberAt, watch } from './tree.js';

const FLOOR_DB = -60;

/**
 * @param {string} label
 * @param {string} address
 * @param {(value: number) => [share: number, text: string]} measure
 */
export function meter(label, address, measure) {
  const element = html('div', { class: 'meter', role: 'meter', 'aria-label': label });
  return watch(element, address, () => {
    const [share, text] = measure(numberAt(address));
    element.style.setProperty('--share', String(clamp(share)));
    assign(element, { 'aria-valuenow': Math.round(100 * clamp(share)), 'aria-valuetext': text });
  });
}

/**
 * @param {string} label
 * @param {string} address a peak, where 1 is full scale
 */
export const levelMeter = (label, address) => meter(label, address, (peak) => {
  const decibels = 20 * Math.log10(peak);
  return [1 - decibels / FLOOR_DB, decibels > FLOOR_DB ? `${Math.round(decibels)} dB` : 'silent'];
});

/** @param {number} share */
export const percent = (share) => `${(100 * share).toFixed(1)}%`;

export const loadMeter = () => box('load',
  html('span', { class: 'caption' }, 'DSP'),
  readout('figure', '/status/load', () => percent(numberAt('/status/load'))),
  meter('DSP load', '/status/load', (load) => [load, percent(load)]));
