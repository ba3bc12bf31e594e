// Test signals and measurements. They share no code with the product, so the two cannot share a mistake.
// Amplitudes are peak, as a share of full scale.

export const RATE = 8000;
export const fromDb = (db) => 10 ** (db / 20);
export const toDb = (ratio) => 20 * Math.log10(ratio);

export function seeded(seed) {
  let state = Math.imul(seed + 1, 0x2545f491) | 1;
  const next = () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return ((Math.imul(state, 0x2c1b3c6d) >>> 0) + 0.5) / 2 ** 32;
  };
  return {
    between: (low, high) => low + (high - low) * next(),
    pick: (items) => items[Math.floor(next() * items.length)],
    normal: () => Math.sqrt(-2 * Math.log(next())) * Math.sin(2 * Math.PI * next()),
  };
}

export const silence = (seconds, rate = RATE) => new Float32Array(Math.round(seconds * rate));

export function sine(hz, seconds, amplitude = 0.25, { rate = RATE, phase = 0 } = {}) {
  return silence(seconds, rate).map((_, i) => amplitude * Math.sin(phase + (2 * Math.PI * hz * i) / rate));
}

/** Phase-continuous tones from [hz, seconds, amplitude?] steps. A frequency of 0 is a pause. */
export function tones(steps, { rate = RATE, amplitude = 0.25 } = {}) {
  let phase = 0;
  return join(...steps.map(([hz, seconds, level = amplitude]) => {
    const part = sine(hz, seconds, hz ? level : 0, { rate, phase });
    phase += (2 * Math.PI * hz * part.length) / rate;
    return part;
  }));
}

/** White noise that puts a sine of `amplitude` at `snrDb` over the noise in 5 kHz. */
export function noiseFor(snrDb, amplitude, seconds, random, rate = RATE) {
  const rms = (amplitude / Math.SQRT2 / fromDb(snrDb)) * Math.sqrt(rate / 2 / 5000);
  return silence(seconds, rate).map(() => rms * random.normal());
}

export function join(...parts) {
  const whole = new Float32Array(parts.reduce((sum, part) => sum + part.length, 0));
  parts.reduce((at, part) => (whole.set(part, at), at + part.length), 0);
  return whole;
}

export function mix(...parts) {
  const whole = new Float32Array(Math.max(...parts.map((part) => part.length)));
  for (const part of parts) for (let i = 0; i < part.length; i++) whole[i] += part[i];
  return whole;
}

export const rms = (samples) => Math.sqrt(samples.reduce((sum, x) => sum + x * x, 0) / samples.length);

/** The amplitude of one frequency, under a Hann window. */
export function amplitudeAt(samples, hz, rate = RATE) {
  let [re, im] = [0, 0];
  samples.forEach((x, i) => {
    const weighted = x * (1 - Math.cos((2 * Math.PI * (i + 0.5)) / samples.length));
    re += weighted * Math.cos((2 * Math.PI * hz * i) / rate);
    im += weighted * Math.sin((2 * Math.PI * hz * i) / rate);
  });
  return (2 * Math.hypot(re, im)) / samples.length;
}

/** The frequency of a clean tone, from its rising zero crossings. */
export function frequencyOf(samples, rate = RATE) {
  const crossings = [];
  for (let i = 1; i < samples.length; i++) {
    if (samples[i - 1] < 0 && samples[i] >= 0) crossings.push(i - samples[i] / (samples[i] - samples[i - 1]));
  }
  return (rate * (crossings.length - 1)) / (crossings.at(-1) - crossings[0]);
}

export function* pieces(samples, size) {
  for (let at = 0; at < samples.length; at += size) yield samples.subarray(at, at + size);
}

/** All the events of a Decoder, fed in pieces of `size`. */
export const decodeAll = (decoder, samples, size = 160) =>
  [...[...pieces(samples, size)].flatMap((piece) => decoder.push(piece)), ...decoder.end()];

/** All the output of a Processor, fed in pieces of `size`. */
export const processAll = (processor, samples, size = 160) =>
  join(...[...pieces(samples, size)].map((piece) => processor.process(piece).slice()), processor.end());

/** All of a Signal. */
export const readAll = (signal) => signal.read(signal.length).slice();

export function toS16(samples) {
  const bytes = Buffer.alloc(2 * samples.length);
  samples.forEach((x, i) => bytes.writeInt16LE(Math.round(32767 * Math.max(-1, Math.min(1, x))), 2 * i));
  return bytes;
}

export const fromS16 = (bytes) => Float32Array.from({ length: bytes.length >> 1 }, (_, i) => bytes.readInt16LE(2 * i) / 32768);

/** A mono 16-bit WAV file. */
export function wavOf(samples, rate = RATE) {
  const header = Buffer.from('RIFF....WAVEfmt ....................data....');
  [[4, 36 + 2 * samples.length], [16, 16], [20, 0x10001], [24, rate], [28, 2 * rate], [32, 0x100002], [40, 2 * samples.length]]
    .forEach(([at, value]) => header.writeUInt32LE(value, at));
  return Buffer.concat([header, toS16(samples)]);
}
