// XTCSS on the air, made from the CMX883's Table 6 and section 1.5.5.
import { join, mix, silence, sine, tones } from '../support/signals';

export const HZ = {
  0: 1981, 1: 1124, 2: 1197, 3: 1275, 4: 1358, 5: 1446, 6: 1540, 7: 1640, 8: 1747, 9: 1860, A: 1055, B: 930, C: 2247, D: 991, E: 2110,
};

/** The datasheet's three worked examples. */
export const EXAMPLES = [
  ['34C0', { address: 34, voice: true, compressed: false, option: 0 }],
  ['03C1', { address: 3, voice: true, compressed: true, option: 0 }],
  ['4EB0', { address: 44, voice: false, compressed: false, option: 0 }],
];

export const word = (names, seconds = 0.04, hz = HZ) => tones([...names].map((name) => [hz[name], seconds]));
export const maintenance = (seconds) => sine(64.7, seconds, 0.03);

/** Half a second of silence, the four tones, and the maintenance tone under `voice`, which starts a tone length late. */
export const opening = (names, voice = silence(1), seconds = 0.04) =>
  join(silence(0.5), word(names, seconds), mix(maintenance(seconds + voice.length / 8000), join(silence(seconds), voice)));

export const closing = (names, seconds = 0.04) => join(silence(seconds), word(names, seconds), silence(seconds));
