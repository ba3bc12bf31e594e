// Signals for CTCSS and DCS, and what a radio path does to them.
import { RATE, join, mix, noiseFor, silence, sine } from './signals';

export const LEVEL = 0.03;

/** The CMX883's Table 3, without its all-call. */
export const TONES = `67.0 69.3 71.9 74.4 77.0 79.7 82.5 85.4 88.5 91.5 94.8 97.4 100.0 103.5 107.2 110.9 114.8 118.8 123.0 127.3 131.8
  136.5 141.3 146.2 151.4 156.7 159.8 162.2 165.5 167.9 171.3 173.8 177.3 179.9 183.5 186.2 189.9 192.8 196.6 199.5 203.5 206.5
  210.7 218.1 225.7 229.1 233.6 241.8 250.3 254.1`.split(/\s+/).map(Number);

/** The MX828's Table 22, which is also the CMX883's Table 5: each code and its word. */
export const TABLE_22 = `
  023:763813 025:6B7815 026:65D816 031:51F819 032:5F581A 043:5B6823 047:0FD827 051:7CA829 054:6F482C 065:5D1835 071:679839
  072:69383A 073:2E683B 074:74783C 114:35E84C 115:72B84D 116:7C184E 125:07B855 131:3D3859 132:33985A 134:2ED85C 143:37A863
  152:1EC86A 155:44D86D 156:4A786E 162:6BC872 165:31D875 172:05F87A 174:18B87C 205:6E9885 223:68E893 226:7B0896 243:45B8A3
  244:1FA8A4 245:58F8A5 251:6278A9 261:1778B1 263:5E88B3 265:43C8B5 271:7948B9 306:0CF8C6 311:38D8C9 315:6C68CD 331:23E8D9
  343:2978E3 346:3A98E6 351:0EB8E9 364:6858F4 365:2F08F5 371:1588F9 411:776909 412:79C90A 413:3E990B 423:4B9913 431:6C5919
  432:62F91A 445:7B8925 464:27E934 465:60B935 466:6E1936 503:3C6943 506:2F8946 516:41B94E 532:0E395A 546:19E966 565:0C7975
  606:5D9986 612:67198A 624:0F5994 627:01F997 631:728999 632:7C299A 654:4C39AC 662:2479B2 664:3939B4 703:22B9C3 712:0BD9CA
  723:3989D3 731:1E49D9 732:10E9DA 734:0DA9DC 743:14D9E3 754:20F9EC
`.trim().split(/\s+/).map((entry) => entry.split(':')).map(([code, hex]) => ({ code, word: parseInt(hex, 16) }));

export const wordOf = (code) => TABLE_22.find((entry) => entry.code === code).word;

export function lowPass(samples, hz) {
  const share = 1 - Math.exp((-2 * Math.PI * hz) / RATE);
  let level = 0;
  return samples.map((x) => (level += share * (x - level)));
}

/** A coupling capacitor. */
export function highPass(samples, hz) {
  const low = lowPass(samples, hz);
  return samples.map((x, i) => x - low[i]);
}

/** A repeating word as rounded NRZ. `wordAt` may vary it from repeat to repeat. */
export function nrz(word, seconds, { bits = 23, baud = 134.4, level = LEVEL, firstBit = 0, wordAt = (_repeat) => word } = {}) {
  const square = silence(seconds).map((_, i) => {
    const bit = firstBit + Math.floor((i * baud) / RATE);
    return (wordAt(Math.floor(bit / bits)) >> (bit % bits)) & 1 ? level : -level;
  });
  return lowPass(lowPass(square, 300), 300);
}

/** A signal that starts after 0.6 s and is followed by 0.6 s more, all in noise. */
export const START = 0.6;
export function inNoise(signal, snrDb, random, amplitude = LEVEL) {
  const padded = join(silence(START), signal, silence(START));
  return mix(padded, noiseFor(snrDb, amplitude, padded.length / RATE, random));
}

/** The CMX883's composite signal: 31 mV of sub-audio, 308 mV of 1 kHz and 75 mV of noise. */
export const composite = (signal, random, amplitude = LEVEL) =>
  inNoise(mix(signal, sine(1000, signal.length / RATE, (amplitude * 308) / 31)), -7.7, random, amplitude);

/** Silences part of a signal, as a fade does. */
export const faded = (samples, atSeconds, seconds) => samples.slice().fill(0, atSeconds * RATE, (atSeconds + seconds) * RATE);

/** Events in a few words each: "88.5 on", "023 lost". */
export const story = (events) => events.map(({ hz, code, state, reason }) => `${hz ?? code} ${reason ?? state}`);
